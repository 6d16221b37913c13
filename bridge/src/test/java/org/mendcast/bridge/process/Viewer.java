package org.mendcast.bridge.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.mendcast.engine.ts.PacketSink;
import org.mendcast.engine.ts.TsPacket;

/** Watches a channel over HTTP/1.0 on its own thread, and counts the gaps in what it gets. */
public final class Viewer implements AutoCloseable {
    private final Socket socket;
    private final PacketSink sink;
    private final Thread reader;
    private final byte[] lastCounters = new byte[TsPacket.PID_COUNT];
    private volatile String status = "";
    private volatile long packets;
    private volatile long gaps;
    private volatile long firstPacketNanos;
    private volatile long firstKeyFrameNanos;

    public Viewer(int port, int channel) throws IOException {
        this(port, channel, (bytes, offset) -> {});
    }

    public Viewer(int port, int channel, PacketSink sink) throws IOException {
        this.sink = sink;
        Arrays.fill(lastCounters, (byte) -1);
        socket = request(port, channel);
        reader = new Thread(this::read, "viewer");
        reader.setDaemon(true);
        reader.start();
    }

    /** Asks for a channel and reads nothing. */
    public static Socket request(int port, int channel) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        String request = "GET /auto/v" + channel + " HTTP/1.0\r\nHost: 127.0.0.1:" + port + "\r\n\r\n";
        socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
        return socket;
    }

    /** The reply's status line, once it has come. */
    public String status() {
        return status;
    }

    public long packets() {
        return packets;
    }

    /** Jumps of a continuity counter. */
    public long gaps() {
        return gaps;
    }

    /** On the scale of {@link System#nanoTime}; 0 until then. */
    public long firstPacketNanos() {
        return firstPacketNanos;
    }

    public long firstKeyFrameNanos() {
        return firstKeyFrameNanos;
    }

    public boolean hasEnded() {
        return !reader.isAlive();
    }

    /** Waits for more of the stream, which must not have ended or had a gap. */
    void assertPlaysOn(Child serve) throws InterruptedException {
        long before = packets();
        serve.await("more of the stream", () -> packets() > before + 300 || hasEnded());
        assertThat(hasEnded()).isFalse();
        assertThat(gaps()).isZero();
    }

    @Override
    public void close() throws IOException, InterruptedException {
        socket.close();
        reader.join();
    }

    private void read() {
        try {
            InputStream in = new BufferedInputStream(socket.getInputStream());
            status = readHead(in).lines().findFirst().orElse("");
            byte[] buffer = new byte[348 * TsPacket.SIZE];
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                count += in.readNBytes(buffer, count, Math.floorMod(-count, TsPacket.SIZE));
                take(buffer, count / TsPacket.SIZE);
            }
        } catch (IOException closed) {
            // hasEnded tells.
        }
    }

    private static String readHead(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = in.read();
            if (next < 0) {
                break;
            }
            head.append((char) next);
        }
        return head.toString();
    }

    private void take(byte[] bytes, int count) {
        if (firstPacketNanos == 0 && count > 0) {
            firstPacketNanos = System.nanoTime();
        }
        for (int at = 0; at < count * TsPacket.SIZE; at += TsPacket.SIZE) {
            if (firstKeyFrameNanos == 0 && TsPacket.signalsRandomAccess(bytes, at) && startsPicture(bytes, at)) {
                firstKeyFrameNanos = System.nanoTime();
            }
            int pid = TsPacket.pid(bytes, at);
            if (TsPacket.hasPayload(bytes, at) && pid != TsPacket.NULL_PID) {
                int counter = TsPacket.counter(bytes, at);
                if (lastCounters[pid] >= 0 && counter != (lastCounters[pid] + 1) % 16) {
                    gaps++;
                }
                lastCounters[pid] = (byte) counter;
            }
            sink.onPacket(bytes, at);
        }
        packets += count;
    }

    private static boolean startsPicture(byte[] bytes, int at) {
        int streamId = TsPacket.payloadStart(bytes, at) + 3;
        return TsPacket.startsPayloadUnit(bytes, at)
                && streamId < TsPacket.SIZE
                && (bytes[at + streamId] & 0xF0) == 0xE0;
    }
}
