package org.mendcast.engine.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** An IP address and a UDP port. IPv4 is held in its IPv6-mapped form (RFC 4291, 2.5.5.2). */
public record Address(long high, long low, int port) implements Route {
    private static final long IPV4_PREFIX = 0xFFFF_0000_0000L;

    public static Address ipv4(int ip, int port) {
        return new Address(0, IPV4_PREFIX | Integer.toUnsignedLong(ip), port);
    }

    /** From the 4 or 16 bytes of an IP address. */
    public static Address of(byte[] ip, int port) {
        ByteBuffer in = ByteBuffer.wrap(ip);
        return ip.length == 4 ? ipv4(in.getInt(), port) : new Address(in.getLong(), in.getLong(), port);
    }

    public static Address read(ByteBuffer in) {
        return switch (in.get()) {
            case 4 -> ipv4(in.getInt(), Fields.u16(in));
            case 6 -> new Address(in.getLong(), in.getLong(), Fields.u16(in));
            default -> throw new MalformedException("unknown address family");
        };
    }

    public void write(ByteBuffer out) {
        out.put((byte) (isIpv4() ? 4 : 6)).put(ip()).putShort((short) port);
    }

    public byte[] ip() {
        return isIpv4()
                ? ByteBuffer.allocate(4).putInt((int) low).array()
                : ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    }

    public boolean isIpv4() {
        return high == 0 && low >>> 32 == 0xFFFF;
    }

    public boolean isLoopback() {
        return isIpv4() ? inIpv4Block(0x7F00_0000, 8) : high == 0 && low == 1;
    }

    /** Whether it means something only inside one site (RFC 1918, 6598 and 4193). */
    public boolean isPrivate() {
        return isLoopback()
                || inIpv4Block(0x0A00_0000, 8)
                || inIpv4Block(0xAC10_0000, 12)
                || inIpv4Block(0xC0A8_0000, 16)
                || inIpv4Block(0x6440_0000, 10)
                || high >>> 57 == 0x7E;
    }

    /** False for what no member can have: port 0, and unspecified, link-local, multicast and broadcast addresses. */
    public boolean isUnicast() {
        if (port == 0) {
            return false;
        }
        if (isIpv4()) {
            return !inIpv4Block(0, 8) && !inIpv4Block(0xA9FE_0000, 16) && !inIpv4Block(0xE000_0000, 3);
        }
        return isLoopback() || (high != 0 && high >>> 56 != 0xFF && high >>> 54 != 0x3FA);
    }

    /** What one subscriber controls: an IPv4 address or an IPv6 /64. */
    public long site() {
        return high == 0 ? low : high;
    }

    /** The bytes of the IP and UDP headers on a datagram to this address. */
    public int headerBytes() {
        return isIpv4() ? 28 : 48;
    }

    private boolean inIpv4Block(int block, int prefixBits) {
        return isIpv4() && ((int) low ^ block) >>> (32 - prefixBits) == 0;
    }

    /** The IP address as text. */
    public String host() {
        ByteBuffer ip = ByteBuffer.wrap(ip());
        List<String> parts = new ArrayList<>();
        while (ip.hasRemaining()) {
            parts.add(isIpv4() ? Integer.toString(Fields.u8(ip)) : Integer.toHexString(Fields.u16(ip)));
        }
        return isIpv4() ? String.join(".", parts) : String.join(":", parts).replaceFirst("(^|:)0(:0)+(:|$)", "::");
    }

    @Override
    public String toString() {
        return new HostPort(host(), port).toString();
    }
}
