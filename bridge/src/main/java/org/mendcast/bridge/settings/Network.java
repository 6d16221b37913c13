package org.mendcast.bridge.settings;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A range of IP addresses, written as {@code 192.168.1.0/24}, {@code fd00::/8} or one address. */
public record Network(InetAddress base, int prefixBits) {
    private static final Map<String, List<String>> NAMED = Map.of(
            "loopback", List.of("127.0.0.0/8", "::1"),
            // RFC 1918, link-local, unique local, and the RFC 6598 range that overlay networks use.
            "private",
                    List.of(
                            "10.0.0.0/8",
                            "172.16.0.0/12",
                            "192.168.0.0/16",
                            "169.254.0.0/16",
                            "100.64.0.0/10",
                            "fc00::/7",
                            "fe80::/10"),
            "all", List.of("0.0.0.0/0", "::/0"));
    private static final Pattern IPV4 =
            Pattern.compile("((25[0-5]|2[0-4]\\d|1?\\d?\\d)\\.){3}(25[0-5]|2[0-4]\\d|1?\\d?\\d)");
    private static final Pattern IPV6 = Pattern.compile("[0-9a-fA-F]*:[0-9a-fA-F:.]+");

    /** Reads one range, or one of the words {@code loopback}, {@code private} and {@code all}. */
    static List<Network> parse(String text) {
        List<String> named = NAMED.get(text.toLowerCase(Locale.ROOT));
        return (named == null ? List.of(text) : named)
                .stream().map(Network::parseRange).toList();
    }

    private static Network parseRange(String text) {
        String[] parts = text.split("/", 2);
        InetAddress base = literal(parts[0]).orElseThrow(Network::expected);
        int addressBits = base.getAddress().length * Byte.SIZE;
        if (parts.length == 1) {
            return new Network(base, addressBits);
        }
        if (!parts[1].matches("\\d{1,3}") || Integer.parseInt(parts[1]) > addressBits) {
            throw expected();
        }
        return new Network(base, Integer.parseInt(parts[1]));
    }

    private static IllegalArgumentException expected() {
        return new IllegalArgumentException("Use ranges such as 192.168.1.0/24, or loopback, private or all.");
    }

    /** Reads an IP address, with or without brackets. It never asks DNS. */
    public static Optional<InetAddress> literal(String text) {
        String bare = text.startsWith("[") && text.endsWith("]") ? text.substring(1, text.length() - 1) : text;
        try {
            if (IPV4.matcher(bare).matches()) {
                return Optional.of(InetAddress.getByName(bare));
            }
            return IPV6.matcher(bare).matches()
                    ? Optional.of(InetAddress.getByName("[" + bare + "]"))
                    : Optional.empty();
        } catch (UnknownHostException malformed) {
            return Optional.empty();
        }
    }

    public static boolean anyContains(List<Network> networks, InetAddress address) {
        return networks.stream().anyMatch(network -> network.contains(address));
    }

    boolean contains(InetAddress address) {
        byte[] own = base.getAddress();
        byte[] other = address.getAddress();
        int hostBits = own.length * Byte.SIZE - prefixBits;
        return own.length == other.length
                && new BigInteger(1, own).shiftRight(hostBits).equals(new BigInteger(1, other).shiftRight(hostBits));
    }
}
