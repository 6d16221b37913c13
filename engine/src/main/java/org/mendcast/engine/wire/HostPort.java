package org.mendcast.engine.wire;

import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An address as people write it: a host name or an IP address, and a port. */
public record HostPort(String host, int port) {
    private static final int MAX_HOST_CHARS = 253;
    private static final Pattern NAME = Pattern.compile("[a-z0-9_][a-z0-9_.-]*");
    private static final Pattern IPV6 = Pattern.compile("[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*");
    private static final Pattern IPV4 = Pattern.compile("((25[0-5]|2[0-4]\\d|1?\\d?\\d)(\\.(?!$)|$)){4}");
    private static final Pattern WITH_PORT = Pattern.compile("(?:\\[(.*)]|([^:]*))(?::(\\d{1,9}))?");

    public HostPort {
        if (host.length() > MAX_HOST_CHARS
                || !(NAME.matcher(host).matches() || IPV6.matcher(host).matches())) {
            throw new MalformedException("The address needs a host name or an IP address, such as"
                    + " tv.example.org:5005, 203.0.113.7:5005 or [2001:db8::7]:5005.");
        }
        if (port < 1 || port > 0xFFFF) {
            throw new MalformedException("The port in the address must be from 1 to 65535.");
        }
    }

    /** Reads {@code host}, {@code host:port}, {@code [v6]:port} or a bare IPv6 address. */
    public static HostPort parse(String text, int defaultPort) {
        String clean = text.strip().toLowerCase(Locale.ROOT);
        Matcher parts = WITH_PORT.matcher(clean);
        if (!parts.matches()) {
            return new HostPort(clean, defaultPort);
        }
        String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
        return new HostPort(host, parts.group(3) == null ? defaultPort : Integer.parseInt(parts.group(3)));
    }

    public static HostPort read(ByteBuffer in) {
        return new HostPort(Fields.text(in), Fields.u16(in));
    }

    /** Whether the host is an IP address, which needs no looking up. */
    public boolean isLiteral() {
        return host.contains(":") || IPV4.matcher(host).matches();
    }

    public void write(ByteBuffer out) {
        Fields.putText(out, host);
        out.putShort((short) port);
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
