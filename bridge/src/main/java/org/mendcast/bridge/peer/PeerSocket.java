package org.mendcast.bridge.peer;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.bridge.node.EngineLoop;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.RecentMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The UDP socket, and the thread that hands its datagrams to the engine. Sending never blocks. */
final class PeerSocket implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PeerSocket.class);
    private static final int SYSTEM_BUFFER_BYTES = 1 << 20;

    /** Longer than any datagram of ours, so that an overlong one is seen to be so. */
    private static final int DATAGRAM_BYTES = 1500;

    private static final int CACHED_ADDRESSES = 256;

    /** Takes a datagram under the engine's lock. */
    interface Receiver {
        void onDatagram(Address from, ByteBuffer datagram, long nowNanos);
    }

    private final DatagramChannel channel;
    private final Selector selector;
    private final InetSocketAddress bound;
    private final AtomicLong sendFailures;
    private final ByteBuffer outgoing = ByteBuffer.allocateDirect(DATAGRAM_BYTES);
    private final RecentMap<Address, InetSocketAddress> targets = new RecentMap<>(CACHED_ADDRESSES, () -> {});

    private PeerSocket(DatagramChannel channel, AtomicLong sendFailures) throws IOException {
        this.channel = channel;
        this.sendFailures = sendFailures;
        bound = (InetSocketAddress) channel.getLocalAddress();
        selector = Selector.open();
        channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
    }

    static PeerSocket open(InetSocketAddress address, Node node, Receiver receiver) {
        try {
            DatagramChannel channel = DatagramChannel.open();
            try {
                channel.setOption(StandardSocketOptions.SO_RCVBUF, SYSTEM_BUFFER_BYTES);
                channel.setOption(StandardSocketOptions.SO_SNDBUF, SYSTEM_BUFFER_BYTES);
                PeerSocket socket =
                        new PeerSocket(channel.bind(address), node.overflows().counter("peer_socket_send"));
                Threads.start("peers", () -> socket.receive(node.engine(), receiver));
                return socket;
            } catch (IOException failure) {
                channel.close();
                throw failure;
            }
        } catch (IOException failure) {
            throw new Refusal(
                    "Cannot listen on UDP port " + address.getPort() + " (" + failure.getMessage()
                            + "). Stop the program that has it, or choose another --peer-port.",
                    failure);
        }
    }

    InetSocketAddress bound() {
        return bound;
    }

    /** Only under the engine's lock. */
    void send(Address to, byte[] datagram, int length) {
        InetSocketAddress target = targets.get(to);
        if (target == null) {
            target = Addresses.toSocket(to);
            targets.put(to, target);
        }
        try {
            if (channel.send(outgoing.clear().put(datagram, 0, length).flip(), target) == 0) {
                sendFailures.incrementAndGet();
            }
        } catch (IOException | IllegalArgumentException noRoute) {
            // Usual for an IPv6 address on a line without IPv6. To the protocol it is one more lost datagram.
            sendFailures.incrementAndGet();
        }
    }

    private void receive(EngineLoop engine, Receiver receiver) {
        ByteBuffer datagram = ByteBuffer.allocate(DATAGRAM_BYTES);
        while (channel.isOpen()) {
            try {
                selector.select(key -> {});
                for (SocketAddress from = channel.receive(datagram.clear());
                        from != null;
                        from = channel.receive(datagram.clear())) {
                    Address source = Addresses.of((InetSocketAddress) from);
                    engine.runGuarded(now -> receiver.onDatagram(source, datagram.flip(), now));
                }
            } catch (ClosedChannelException | ClosedSelectorException closed) {
                return;
            } catch (IOException failure) {
                LOG.debug("Cannot receive from other households", failure);
            }
        }
    }

    @Override
    public void close() {
        try (channel) {
            selector.close();
        } catch (IOException failure) {
            LOG.debug("Cannot close the peer socket", failure);
        }
    }
}
