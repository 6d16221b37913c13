package org.mendcast.bridge.http;

import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderValues;
import io.undertow.util.Headers;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.settings.Network;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;

/** Who sent a request and under which address, as far as the settings let a proxy say so. Nothing is stored. */
public final class Requests {
    private static final Pattern HOST = Pattern.compile("([A-Za-z0-9_.-]{1,253}|\\[[0-9A-Fa-f:.]{2,45}])(:\\d{1,5})?");
    private static final Pattern PREFIX = Pattern.compile("/[A-Za-z0-9_.~/-]{0,200}");

    private final Settings settings;

    public Requests(Settings settings) {
        this.settings = settings;
    }

    /** Whether an address is this machine's or lies in the allowed networks. */
    public boolean allows(InetAddress address) {
        return address.isLoopbackAddress() || Network.anyContains(settings.get(SettingTable.ALLOWED_NETWORKS), address);
    }

    boolean allows(HttpServerExchange exchange) {
        return allows(client(exchange));
    }

    /**
     * The nearest sender that is not a trusted proxy; a client may forge whatever stands before it. If a proxy hides
     * the sender, this is the wildcard address, which only {@code all} allows.
     */
    public InetAddress client(HttpServerExchange exchange) {
        InetAddress sender = exchange.getSourceAddress().getAddress();
        List<String> chain = forwarded(exchange, "X-Forwarded-For", "for");
        for (int i = chain.size() - 1; i >= 0 && isProxy(sender); i--) {
            String hop = chain.get(i);
            sender = Network.literal(hop)
                    .or(() -> Network.literal(hop.replaceFirst(":\\d+$", "")))
                    .orElseGet(() -> new InetSocketAddress(0).getAddress());
        }
        return sender;
    }

    /** Where the client reaches this bridge, with no slash at the end. */
    public String baseUrl(HttpServerExchange exchange) {
        String advertised = settings.get(SettingTable.ADVERTISED_ADDRESS);
        if (!advertised.isEmpty()) {
            return advertised;
        }
        String prefix = last(forwarded(exchange, "X-Forwarded-Prefix", "prefix"));
        return (isSecure(exchange) ? "https://" : "http://")
                + host(exchange)
                + (PREFIX.matcher(prefix).matches() ? prefix.replaceFirst("/+$", "") : "");
    }

    /** Whether a trusted proxy took the request over TLS. */
    public boolean isSecure(HttpServerExchange exchange) {
        return last(forwarded(exchange, "X-Forwarded-Proto", "proto")).equalsIgnoreCase("https");
    }

    /** The host and port that the client asked for, or failing that the address that it reached. */
    String host(HttpServerExchange exchange) {
        String proxied = last(forwarded(exchange, "X-Forwarded-Host", "host"));
        if (HOST.matcher(proxied).matches()) {
            String port = last(forwarded(exchange, "X-Forwarded-Port", "port"));
            boolean addsPort = port.matches("\\d{1,5}")
                    && !proxied.matches(".*:\\d+")
                    && !port.equals(isSecure(exchange) ? "443" : "80");
            return addsPort ? proxied + ":" + port : proxied;
        }
        String asked = exchange.getRequestHeaders().getFirst(Headers.HOST);
        if (asked != null && HOST.matcher(asked).matches()) {
            return asked;
        }
        InetSocketAddress reached = exchange.getDestinationAddress();
        return hostInUrl(reached.getAddress()) + ":" + reached.getPort();
    }

    public static String hostInUrl(InetAddress address) {
        return address instanceof Inet6Address
                ? "[" + address.getHostAddress().replaceFirst("%.*", "") + "]"
                : address.getHostAddress();
    }

    /** The values of an X-Forwarded header or, if there is none, of that parameter of Forwarded (RFC 7239). */
    private List<String> forwarded(HttpServerExchange exchange, String header, String parameter) {
        if (!isProxy(exchange.getSourceAddress().getAddress())) {
            return List.of();
        }
        List<String> values = split(exchange.getRequestHeaders().get(header), ",");
        if (!values.isEmpty()) {
            return values;
        }
        return split(exchange.getRequestHeaders().get(Headers.FORWARDED), "[,;]").stream()
                .filter(pair -> pair.toLowerCase(Locale.ROOT).startsWith(parameter + "="))
                .map(pair -> pair.substring(parameter.length() + 1).replace("\"", ""))
                .toList();
    }

    private boolean isProxy(InetAddress address) {
        return Network.anyContains(settings.get(SettingTable.TRUSTED_PROXIES), address);
    }

    private static List<String> split(@Nullable HeaderValues lines, String separator) {
        return lines == null
                ? List.of()
                : lines.stream()
                        .flatMap(line -> Arrays.stream(line.split(separator)))
                        .map(String::strip)
                        .toList();
    }

    private static String last(List<String> values) {
        return values.isEmpty() ? "" : values.get(values.size() - 1);
    }
}
