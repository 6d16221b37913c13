package org.mendcast.bridge.discovery;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;

/** Multicasts an SSDP search from the given address, and prints the first answer. Only for a network namespace. */
final class SsdpClient {
    private SsdpClient() {}

    public static void main(String[] arguments) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getByName(arguments[0]))) {
            byte[] search = AnswersTest.search("upnp:rootdevice");
            DatagramPacket answer = new DatagramPacket(new byte[1_500], 1_500);
            socket.setSoTimeout(500);
            for (int attempt = 0; attempt < 6; attempt++) {
                socket.send(new DatagramPacket(
                        search, search.length, new InetSocketAddress(SsdpMessages.GROUP, SsdpMessages.PORT)));
                try {
                    socket.receive(answer);
                    System.out.print(new String(answer.getData(), 0, answer.getLength(), StandardCharsets.US_ASCII));
                    return;
                } catch (SocketTimeoutException notYet) {
                    // The bridge joins the group a moment after it starts.
                }
            }
        }
    }
}
