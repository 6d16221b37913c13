package org.mendcast.hdhomerun;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerStream;

/**
 * A whole multiplex that a legacy device pushes to us in RTP datagrams (RFC 3550, RFC 2250). A lost datagram is seven
 * lost packets, which repair treats like any others.
 */
final class RtpStream implements TunerStream {
    /** Most of a second of ATSC. Linux grants no more than its {@code net.core.rmem_max}. */
    private static final int RECEIVE_BUFFER_BYTES = 2 << 20;

    private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final LockedTuner tuner;
    private final InetAddress device;
    private final InetSocketAddress keepAliveTarget;
    private final DatagramChannel socket;
    private final Selector selector;
    private final RtpUnpacker unpacker = new RtpUnpacker();
    private final ByteBuffer datagram = ByteBuffer.allocateDirect(2_048).limit(0);
    private String target = "";
    private long nextKeepAliveNanos = System.nanoTime();

    private RtpStream(LockedTuner tuner, int keepAlivePort, DatagramChannel socket, Selector selector) {
        this.tuner = tuner;
        this.device = tuner.control().deviceAddress();
        this.keepAliveTarget = new InetSocketAddress(device, keepAlivePort);
        this.socket = socket;
        this.selector = selector;
    }

    /** The stream owns the tuner from here on. */
    static RtpStream start(LockedTuner tuner, int keepAlivePort) throws IOException {
        RtpStream stream = new RtpStream(tuner, keepAlivePort, DatagramChannel.open(), Selector.open());
        try {
            stream.request();
            return stream;
        } catch (IOException e) {
            stream.close();
            throw e;
        }
    }

    private void request() throws IOException {
        InetAddress own = tuner.control().ownAddress();
        socket.setOption(StandardSocketOptions.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
                .bind(new InetSocketAddress(own, 0))
                .configureBlocking(false)
                .register(selector, SelectionKey.OP_READ);
        target = own.getHostAddress() + ":" + socket.socket().getLocalPort();
        tuner.set("filter", "0x0000-0x1fff");
        tuner.set("target", "rtp://" + target);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        try {
            while (true) {
                keepAlive();
                int count = drain(buffer, offset, length);
                if (count > 0 || length == 0) {
                    return count;
                }
                boolean silent = selector.select(key -> {}, TimeUnit.NANOSECONDS.toMillis(KEEP_ALIVE_NANOS)) == 0;
                if (!socket.isOpen() || Thread.currentThread().isInterrupted()) {
                    throw new ClosedChannelException();
                }
                // UDP has no end. Silence is a lost signal unless the device has forgotten us, as after a restart.
                if (silent && !tuner.get("target").contains(target)) {
                    return -1;
                }
            }
        } catch (ClosedSelectorException e) {
            throw new IOException("The stream is closed", e);
        }
    }

    private int drain(byte[] buffer, int offset, int length) throws IOException {
        int count = 0;
        while (count < length && (datagram.hasRemaining() || receive())) {
            int part = Math.min(length - count, datagram.remaining());
            datagram.get(buffer, offset + count, part);
            count += part;
        }
        return count;
    }

    /** Returns whether a datagram was waiting. What remains in the buffer is its payload, if it was a good one. */
    private boolean receive() throws IOException {
        SocketAddress sender = socket.receive(datagram.clear());
        datagram.flip();
        if (!(sender instanceof InetSocketAddress from && from.getAddress().equals(device))
                || !unpacker.unwrap(datagram)) {
            datagram.limit(0);
        }
        return sender != null;
    }

    private void keepAlive() throws IOException {
        long nowNanos = System.nanoTime();
        if (nowNanos - nextKeepAliveNanos >= 0) {
            nextKeepAliveNanos = nowNanos + KEEP_ALIVE_NANOS;
            socket.send(ByteBuffer.allocate(Integer.BYTES).putInt(0, tuner.key()), keepAliveTarget);
        }
    }

    @Override
    public Optional<Signal> signal() {
        try {
            return tuner.signal();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        try (tuner;
                selector) {
            socket.close();
        } catch (IOException e) {
            // Nothing was waiting to be sent, and all three are released even so.
        }
    }
}
