package org.mendcast.hdhomerun;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import org.mendcast.hdhomerun.wire.Announcement;

/** Answers discovery on loopback for any number of devices. */
final class FakeAnnouncer implements AutoCloseable {
    private final DatagramSocket socket;
    private volatile List<Announcement> devices = List.of();

    FakeAnnouncer(int port) throws IOException {
        socket = new DatagramSocket(port, InetAddress.getLoopbackAddress());
        new Thread(this::answer).start();
    }

    void announce(Announcement... present) {
        devices = List.of(present);
    }

    Discovery discovery() {
        return new Discovery(() -> List.of(InetAddress.getLoopbackAddress()), socket.getLocalPort());
    }

    private void answer() {
        try {
            while (true) {
                DatagramPacket question = new DatagramPacket(new byte[100], 100);
                socket.receive(question);
                byte[] asked = Arrays.copyOf(question.getData(), question.getLength());
                for (Announcement device : devices) {
                    if (Announcement.isAskedFor(device.deviceId(), asked)) {
                        byte[] answer = device.toBytes();
                        socket.send(new DatagramPacket(answer, answer.length, question.getSocketAddress()));
                    }
                }
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
