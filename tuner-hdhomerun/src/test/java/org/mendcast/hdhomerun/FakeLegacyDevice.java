package org.mendcast.hdhomerun;

import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.mendcast.hdhomerun.wire.Frame;
import org.mendcast.hdhomerun.wire.Frame.Tag;
import org.mendcast.hdhomerun.wire.Frames;

/** Two tuners behind the control protocol, with locks, and an RTP sender that the test drives. */
final class FakeLegacyDevice implements AutoCloseable {
    final Map<String, String> variables = new ConcurrentHashMap<>();
    final Map<Long, String> air = new ConcurrentHashMap<>();

    private final ServerSocket control = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final DatagramSocket video = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    private final List<Socket> clients = new CopyOnWriteArrayList<>();

    FakeLegacyDevice() throws IOException {
        restart();
        video.setSoTimeout(5_000);
        new Thread(this::accept).start();
    }

    LegacyAccess access() {
        return new LegacyAccess(control.getLocalPort(), video.getLocalPort(), 0);
    }

    void restart() throws IOException {
        for (Socket client : clients) {
            client.close();
        }
        variables.put("/sys/model", "hdhomerun_atsc");
        for (String tuner : List.of("/tuner0/", "/tuner1/")) {
            List.of("lockkey", "target", "channel", "filter").forEach(name -> variables.put(tuner + name, "none"));
            variables.put(tuner + "channelmap", "us-bcast");
        }
    }

    void sendRtp(int tuner, int sequence, int fill) throws IOException {
        byte[] datagram = new byte[12 + 7 * 188];
        Arrays.fill(datagram, (byte) fill);
        ByteBuffer.wrap(datagram).putShort((short) 0x8021).putShort((short) sequence);
        URI target = URI.create(variables.get("/tuner" + tuner + "/target"));
        video.send(new DatagramPacket(
                datagram, datagram.length, new InetSocketAddress(target.getHost(), target.getPort())));
    }

    int nextKeepAlive() throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[4], 4);
        video.receive(packet);
        return ByteBuffer.wrap(packet.getData()).getInt();
    }

    private void accept() {
        try {
            while (true) {
                Socket client = control.accept();
                clients.add(client);
                new Thread(() -> serve(client)).start();
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private void serve(Socket client) {
        try (client) {
            InputStream in = client.getInputStream();
            for (byte[] header = in.readNBytes(4); header.length == 4; header = in.readNBytes(4)) {
                byte[] request = Arrays.copyOf(header, 8 + Frame.payloadLength(header));
                in.readNBytes(request, 4, request.length - 4);
                client.getOutputStream()
                        .write(answer(Frame.parse(request).orElseThrow()).toBytes());
            }
        } catch (IOException closed) {
            // The device was restarted.
        }
    }

    private synchronized Frame answer(Frame request) {
        String name = request.text(Tag.NAME).orElseThrow();
        String tuner = name.substring(0, name.lastIndexOf('/') + 1);
        Frame reply = new Frame(Frame.GET_SET_REPLY).addText(Tag.NAME, name);
        if (request.text(Tag.VALUE).isPresent()) {
            String lock = variables.get(tuner + "lockkey");
            if (!lock.equals("none") && !Frames.ints(request, Tag.LOCK_KEY).contains(Integer.valueOf(lock))) {
                return reply.addText(Tag.ERROR, "ERROR: resource locked by 127.0.0.1");
            }
            variables.put(name, request.text(Tag.VALUE).get());
        }
        String value = variables.get(name);
        if (value == null && variables.containsKey(tuner + "channel")) {
            String channel = variables.get(tuner + "channel");
            String programs = channel.equals("none") ? null : air.get(Long.valueOf(channel.substring(5)));
            String status = programs == null ? "lock=none ss=20 snq=0" : "lock=8vsb ss=83 snq=71";
            value = name.endsWith("status") ? "ch=" + channel + " " + status + " seq=100 bps=0 pps=0" : programs;
        }
        return value == null
                ? reply.addText(Tag.ERROR, "ERROR: unknown getset variable")
                : reply.addText(Tag.VALUE, value);
    }

    @Override
    public void close() throws IOException {
        control.close();
        video.close();
        restart();
    }
}
