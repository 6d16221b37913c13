package org.mendcast.bridge.peer.mapping;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Fields;

/** The Port Control Protocol (RFC 6887), falling back to its forerunner NAT-PMP (RFC 6886) on the same port. */
final class PcpGateway implements Gateway {
    static final int PORT = 5351;
    private static final int PCP_VERSION = 2;
    private static final int PCP_MAP = 1;
    private static final int PCP_BYTES = 60;
    private static final int PMP_ADDRESS = 0;
    private static final int PMP_MAP_UDP = 1;
    private static final int RESPONSE = 0x80;
    private static final int UDP = 17;
    private static final int FIRST_WAIT_MILLIS = 250;
    private static final int TRIES = 3;

    private final InetSocketAddress router;
    private final byte[] nonce = new byte[12];

    PcpGateway(InetSocketAddress router) {
        this.router = router;
        new SecureRandom().nextBytes(nonce);
    }

    @Override
    public Mapping map(int port, Duration lifetime) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(router);
            ByteBuffer reply = exchange(socket, pcpRequest(socket.getLocalAddress(), port, lifetime));
            return reply.get(0) == PCP_VERSION ? readPcp(reply) : mapByPmp(socket, port, lifetime);
        } catch (IndexOutOfBoundsException cutShort) {
            throw new IOException("The router's answer is cut short", cutShort);
        }
    }

    @Override
    public void unmap(int port) throws IOException {
        map(port, Duration.ZERO);
    }

    /** Sections 7.1 and 11.1. */
    private ByteBuffer pcpRequest(InetAddress own, int port, Duration lifetime) {
        Address client = Address.of(own.getAddress(), port);
        Address anyIpv4 = Address.ipv4(0, port);
        return ByteBuffer.allocate(PCP_BYTES)
                .put((byte) PCP_VERSION)
                .put((byte) PCP_MAP)
                .putShort((short) 0)
                .putInt((int) lifetime.toSeconds())
                .putLong(client.high())
                .putLong(client.low())
                .put(nonce)
                .putInt(UDP << 24)
                .putShort((short) port)
                .putShort((short) port)
                .putLong(anyIpv4.high())
                .putLong(anyIpv4.low());
    }

    /** Sections 7.2 and 11.1. */
    private Mapping readPcp(ByteBuffer reply) throws IOException {
        expectSuccess(reply.get(3));
        if (reply.get(1) != (byte) (RESPONSE | PCP_MAP)
                || !reply.slice(24, nonce.length).equals(ByteBuffer.wrap(nonce))) {
            throw new IOException("The router answered another request");
        }
        return mapping(Fields.bytes(reply.slice(44, 16), 16), reply.getShort(42), reply.getInt(4));
    }

    /** RFC 6886, 3.2 and 3.3. */
    private static Mapping mapByPmp(DatagramSocket socket, int port, Duration lifetime) throws IOException {
        ByteBuffer address = exchangePmp(socket, ByteBuffer.allocate(2).putShort((short) PMP_ADDRESS));
        ByteBuffer mapped = exchangePmp(
                socket,
                ByteBuffer.allocate(12)
                        .putInt(PMP_MAP_UDP << 16)
                        .putShort((short) port)
                        .putShort((short) (lifetime.isZero() ? 0 : port))
                        .putInt((int) lifetime.toSeconds()));
        return mapping(Fields.bytes(address.slice(8, 4), 4), mapped.getShort(10), mapped.getInt(12));
    }

    private static ByteBuffer exchangePmp(DatagramSocket socket, ByteBuffer request) throws IOException {
        ByteBuffer reply = exchange(socket, request);
        if (reply.get(1) != (byte) (RESPONSE | request.get(1))) {
            throw new IOException("The router answered another request");
        }
        expectSuccess(reply.getShort(2));
        return reply;
    }

    private static void expectSuccess(int result) throws IOException {
        if (result != 0) {
            throw new IOException("The router refused with code " + result);
        }
    }

    private static Mapping mapping(byte[] ip, short port, int seconds) throws IOException {
        return new Mapping(
                new InetSocketAddress(InetAddress.getByAddress(ip), Short.toUnsignedInt(port)),
                Duration.ofSeconds(Integer.toUnsignedLong(seconds)));
    }

    private static ByteBuffer exchange(DatagramSocket socket, ByteBuffer request) throws IOException {
        byte[] bytes = Fields.written(request);
        DatagramPacket reply = new DatagramPacket(new byte[1100], 1100);
        for (int attempt = 1; ; attempt++) {
            socket.send(new DatagramPacket(bytes, bytes.length));
            socket.setSoTimeout(FIRST_WAIT_MILLIS << (attempt - 1));
            try {
                socket.receive(reply);
                return ByteBuffer.wrap(Arrays.copyOf(reply.getData(), reply.getLength()));
            } catch (SocketTimeoutException silence) {
                if (attempt == TRIES) {
                    throw silence;
                }
            }
        }
    }
}
