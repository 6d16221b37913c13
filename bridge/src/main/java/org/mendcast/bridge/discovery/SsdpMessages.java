package org.mendcast.bridge.discovery;

import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.bridge.http.Requests;
import org.mendcast.plugin.face.TunerFace;
import org.mendcast.plugin.face.TunerIdentity;

/** What the bridge says in SSDP, as section 1 of the UPnP Device Architecture 1.0 lays it out. */
record SsdpMessages(Supplier<TunerIdentity> identity, int httpPort) implements Responder.Protocol {
    static final String GROUP = "239.255.255.250";
    static final int PORT = 1900;

    private static final String HOST = "HOST: " + GROUP + ":" + PORT;
    private static final String LIFETIME = "CACHE-CONTROL: max-age=1800";
    private static final String ALL = "ssdp:all";
    private static final Pattern SEARCH_TARGET = Pattern.compile("(?im)^ST:[ \\t]*(\\S+)");

    @Override
    public boolean asks(byte[] datagram) {
        return !searched(datagram).isEmpty();
    }

    @Override
    public List<byte[]> answers(byte[] question, InetAddress own) {
        return searched(question).stream()
                .map(target -> message(
                        "HTTP/1.1 200 OK", LIFETIME, "EXT:", location(own), server(), "ST: " + target, usn(target)))
                .toList();
    }

    List<byte[]> alive(InetAddress own) {
        return targets().stream()
                .map(target -> message(
                        "NOTIFY * HTTP/1.1",
                        HOST,
                        LIFETIME,
                        location(own),
                        server(),
                        "NT: " + target,
                        "NTS: ssdp:alive",
                        usn(target)))
                .toList();
    }

    List<byte[]> byeBye() {
        return targets().stream()
                .map(target -> message("NOTIFY * HTTP/1.1", HOST, "NT: " + target, "NTS: ssdp:byebye", usn(target)))
                .toList();
    }

    private List<String> searched(byte[] datagram) {
        String text = new String(datagram, StandardCharsets.ISO_8859_1);
        Matcher wanted = SEARCH_TARGET.matcher(text);
        if (!text.startsWith("M-SEARCH * ") || !text.contains("ssdp:discover") || !wanted.find()) {
            return List.of();
        }
        return targets().stream()
                .filter(target -> wanted.group(1).equals(ALL) || wanted.group(1).equalsIgnoreCase(target))
                .toList();
    }

    private List<String> targets() {
        return List.of("upnp:rootdevice", uuid(), "urn:schemas-upnp-org:device:MediaServer:1");
    }

    private String uuid() {
        return TunerFace.uniqueDeviceName(identity.get().deviceId());
    }

    private String usn(String target) {
        return "USN: " + (target.equals(uuid()) ? target : uuid() + "::" + target);
    }

    private String location(InetAddress own) {
        return "LOCATION: http://" + Requests.hostInUrl(own) + ":" + httpPort + "/device.xml";
    }

    private String server() {
        return "SERVER: Java UPnP/1.0 Mendcast/" + identity.get().version();
    }

    private static byte[] message(String... lines) {
        return (String.join("\r\n", lines) + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII);
    }
}
