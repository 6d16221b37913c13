package org.mendcast.hdhomerun;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.Arrays;
import org.mendcast.engine.tuner.TunerText;
import org.mendcast.hdhomerun.wire.Frame;
import org.mendcast.hdhomerun.wire.Frame.Tag;

/** The control protocol: named variables that are read and set over TCP. Any thread may use it. */
final class Control implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 2_500;
    private static final int MAX_TUNERS = 8;

    /** The device understood, and said no. */
    static final class Refused extends IOException {
        private static final long serialVersionUID = 1L;

        Refused(String error) {
            super(error);
        }
    }

    private final InetSocketAddress device;
    private Socket socket;

    Control(String host, int port) throws IOException {
        device = new InetSocketAddress(host, port);
        socket = connect(device);
    }

    private static Socket connect(InetSocketAddress device) throws IOException {
        Socket socket = new Socket(Proxy.NO_PROXY);
        try {
            socket.connect(device, TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.setTcpNoDelay(true);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    InetAddress deviceAddress() {
        return device.getAddress();
    }

    /** Our address as the device reaches it. */
    synchronized InetAddress ownAddress() {
        return socket.getLocalAddress();
    }

    String model() throws IOException {
        return TunerText.oneLine(get("/sys/model"));
    }

    int countTuners() throws IOException {
        int count = 0;
        try {
            for (; count < MAX_TUNERS; count++) {
                get("/tuner" + count + "/status");
            }
        } catch (Refused noSuchTuner) {
            // All before it exist.
        }
        return count;
    }

    String get(String name) throws IOException {
        return exchange(new Frame(Frame.GET_SET).addText(Tag.NAME, name));
    }

    /** A lock key of 0 stands for none. */
    void set(String name, String value, int lockKey) throws IOException {
        Frame request = new Frame(Frame.GET_SET).addText(Tag.NAME, name).addText(Tag.VALUE, value);
        exchange(lockKey == 0 ? request : request.addInt(Tag.LOCK_KEY, lockKey));
    }

    private synchronized String exchange(Frame request) throws IOException {
        Frame reply;
        try {
            reply = roundTrip(request);
        } catch (IOException idleConnectionDropped) {
            socket.close();
            socket = connect(device);
            reply = roundTrip(request);
        }
        if (reply.text(Tag.ERROR).isPresent()) {
            throw new Refused(TunerText.oneLine(reply.text(Tag.ERROR).get()));
        }
        return reply.text(Tag.VALUE).orElse("");
    }

    /** A failure closes the socket, so that a late reply is never taken for the answer to the next request. */
    private Frame roundTrip(Frame request) throws IOException {
        try {
            socket.getOutputStream().write(request.toBytes());
            DataInputStream in = new DataInputStream(socket.getInputStream());
            byte[] header = new byte[Frame.HEADER_BYTES];
            in.readFully(header);
            byte[] reply = Arrays.copyOf(header, header.length + Frame.payloadLength(header) + Frame.CRC_BYTES);
            in.readFully(reply, header.length, reply.length - header.length);
            return Frame.parse(reply)
                    .filter(frame -> frame.type() == Frame.GET_SET_REPLY)
                    .orElseThrow(() -> new IOException("its answer is garbled"));
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    @Override
    public synchronized void close() throws IOException {
        socket.close();
    }
}
