package org.mendcast.bridge.discovery;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import org.mendcast.bridge.node.Threads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers the questions that arrive on a UDP port. An answer is larger than its question and a sender's address can be
 * forged, so only the allowed networks are answered, and only so often.
 */
final class Responder implements AutoCloseable {
    /** A household's media servers ask a few times a minute. */
    static final int MAX_ANSWERED_PER_SECOND = 20;

    private static final Logger LOG = LoggerFactory.getLogger(Responder.class);

    /** What is said on the port. */
    interface Protocol {
        /** Whether the datagram is a question for us. */
        boolean asks(byte[] datagram);

        /** The answers to such a question, from a bridge that the asker reaches at {@code own}. */
        List<byte[]> answers(byte[] question, InetAddress own);
    }

    private final List<DatagramSocket> sockets;
    private final DatagramSocket outlet;
    private final Predicate<InetAddress> allowed;
    private final AtomicLong unanswered;
    private long secondEndsNanos = System.nanoTime();
    private int answeredThisSecond;

    /**
     * Only a socket on the wildcard address hears broadcasts, but clients take an answer's source for the tuner's
     * address. So a bridge that is bound to one address has two sockets, and answers from that one.
     */
    Responder(InetSocketAddress bind, Predicate<InetAddress> allowed, AtomicLong unanswered) throws IOException {
        this.allowed = allowed;
        this.unanswered = unanswered;
        outlet = listen(bind);
        try {
            boolean alone =
                    bind.getAddress().isAnyLocalAddress() || bind.getAddress().isLoopbackAddress();
            sockets = alone ? List.of(outlet) : List.of(listen(new InetSocketAddress(bind.getPort())), outlet);
        } catch (IOException e) {
            outlet.close();
            throw e;
        }
    }

    /** Other programs on this machine listen on these ports too. */
    private static DatagramSocket listen(InetSocketAddress address) throws IOException {
        DatagramSocket socket = new DatagramSocket(null);
        try {
            socket.setReuseAddress(true);
            socket.bind(address);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    /** The socket that hears broadcasts and can join a multicast group. */
    DatagramSocket ear() {
        return sockets.get(0);
    }

    void start(Protocol protocol) {
        sockets.forEach(socket -> Threads.start("discovery", () -> serve(socket, protocol)));
    }

    private void serve(DatagramSocket socket, Protocol protocol) {
        byte[] buffer = new byte[2_048];
        while (!socket.isClosed()) {
            try {
                DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                socket.receive(packet);
                byte[] question = Arrays.copyOf(buffer, packet.getLength());
                if (packet.getPort() != 0 && allowed.test(packet.getAddress()) && protocol.asks(question) && admit()) {
                    answer(packet, own -> protocol.answers(question, own));
                }
            } catch (IOException e) {
                LOG.debug("A discovery datagram failed: {}", e.toString());
            }
        }
    }

    private void answer(DatagramPacket question, Function<InetAddress, List<byte[]>> answersFrom) throws IOException {
        for (byte[] answer : answersFrom.apply(ownAddressToward(question.getAddress(), question.getPort()))) {
            outlet.send(new DatagramPacket(answer, answer.length, question.getSocketAddress()));
        }
    }

    /** Connecting a UDP socket sends nothing. It only makes the kernel choose the route. */
    private InetAddress ownAddressToward(InetAddress asker, int port) throws SocketException {
        InetAddress bound = outlet.getLocalAddress();
        if (bound != null && !bound.isAnyLocalAddress()) {
            return bound;
        }
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(new InetSocketAddress(asker, port));
            return probe.getLocalAddress();
        }
    }

    private synchronized boolean admit() {
        long nowNanos = System.nanoTime();
        if (nowNanos - secondEndsNanos >= 0) {
            secondEndsNanos = nowNanos + TimeUnit.SECONDS.toNanos(1);
            answeredThisSecond = 0;
        }
        if (answeredThisSecond == MAX_ANSWERED_PER_SECOND) {
            unanswered.incrementAndGet();
            return false;
        }
        answeredThisSecond++;
        return true;
    }

    @Override
    public void close() {
        sockets.forEach(DatagramSocket::close);
    }
}
