package org.mendcast.bridge.peer.mapping;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.mendcast.engine.wire.Fields;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * A UPnP Internet Gateway Device. Any device on the network may answer the search, so requests go only to the address
 * that answered, follow no redirect, and read a bounded amount of XML with no document type.
 */
final class UpnpGateway implements Gateway {
    static final InetSocketAddress MULTICAST = new InetSocketAddress("239.255.255.250", 1900);
    private static final String DEVICE = "urn:schemas-upnp-org:device:InternetGatewayDevice:1";
    private static final Pattern SERVICE = Pattern.compile("urn:schemas-upnp-org:service:WAN(IP|PPP)Connection:\\d");
    private static final Pattern LOCATION = Pattern.compile("(?im)^location:\\s*(\\S+)");
    private static final Pattern IPV4 = Pattern.compile("((25[0-5]|2[0-4]\\d|1?\\d?\\d)(\\.(?!$)|$)){4}");
    private static final String CONFLICT = "718";
    private static final String ONLY_PERMANENT_LEASES = "725";
    private static final int OTHER_PORTS = 4;
    private static final int SEARCH_MILLIS = 1500;
    private static final int MAX_DEVICES = 4;
    private static final int HTTP_MILLIS = 3000;
    private static final int MAX_XML_BYTES = 256 << 10;

    private final URI control;
    private final String service;
    private final InetAddress own;
    private int outsidePort;

    private UpnpGateway(URI control, String service, InetAddress own) {
        this.control = control;
        this.service = service;
        this.own = own;
    }

    static UpnpGateway find(InetSocketAddress searchTarget) throws IOException {
        byte[] search = ("M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nMAN: \"ssdp:discover\"\r\nMX: 1\r\nST: "
                        + DEVICE + "\r\n\r\n")
                .getBytes(US_ASCII);
        IOException failure = new IOException("No router answered");
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.setSoTimeout(SEARCH_MILLIS);
            socket.send(new DatagramPacket(search, search.length, searchTarget));
            for (int i = 0; i < MAX_DEVICES; i++) {
                DatagramPacket answer = new DatagramPacket(new byte[2048], 2048);
                socket.receive(answer);
                try {
                    return describe(answer);
                } catch (IOException | IllegalArgumentException unfit) {
                    failure = new IOException("The device at " + answer.getAddress() + " is of no use", unfit);
                }
            }
        } catch (SocketTimeoutException noMoreAnswers) {
            failure.addSuppressed(noMoreAnswers);
        }
        throw failure;
    }

    private static UpnpGateway describe(DatagramPacket answer) throws IOException {
        Matcher header = LOCATION.matcher(new String(answer.getData(), 0, answer.getLength(), US_ASCII));
        URI location = onDevice(URI.create(header.find() ? header.group(1) : ""), answer.getAddress());
        Element description = request(location, "", "");
        String base = text(description, "URLBase");
        NodeList services = description.getElementsByTagNameNS("*", "service");
        IOException failure = new IOException("It has no connection to the Internet");
        for (int i = 0; i < Math.min(services.getLength(), 32); i++) {
            Element service = (Element) services.item(i);
            String type = text(service, "serviceType");
            if (SERVICE.matcher(type).matches()) {
                URI control = (base.isEmpty() ? location : URI.create(base + "/")).resolve(text(service, "controlURL"));
                var gateway = new UpnpGateway(onDevice(control, answer.getAddress()), type, ownAddressTowards(answer));
                try {
                    // A router lists its IP and its PPP connection, of which one is up.
                    gateway.outsideAddress();
                    return gateway;
                } catch (IOException down) {
                    failure = down;
                }
            }
        }
        throw failure;
    }

    private static URI onDevice(URI url, InetAddress device) throws IOException {
        if (!"http".equalsIgnoreCase(url.getScheme())
                || !device.getHostAddress().equals(url.getHost())) {
            throw new IOException("It names an address that is not its own");
        }
        return url;
    }

    private static InetAddress ownAddressTowards(DatagramPacket answer) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(answer.getSocketAddress());
            return socket.getLocalAddress();
        }
    }

    private InetAddress outsideAddress() throws IOException {
        String address = text(call("GetExternalIPAddress", ""), "NewExternalIPAddress");
        if (!IPV4.matcher(address).matches() || address.equals("0.0.0.0")) {
            throw new IOException("The router has no outside address");
        }
        return InetAddress.getByName(address);
    }

    @Override
    public Mapping map(int port, Duration lifetime) throws IOException {
        int wanted = outsidePort == 0 ? port : outsidePort;
        long seconds = lifetime.toSeconds();
        for (int attempt = 0; attempt <= OTHER_PORTS; attempt++) {
            String error = text(
                    call(
                            "AddPortMapping",
                            entry(wanted)
                                    + argument("NewInternalPort", port)
                                    + argument("NewInternalClient", own.getHostAddress())
                                    + argument("NewEnabled", 1)
                                    + argument("NewPortMappingDescription", "Mendcast")
                                    + argument("NewLeaseDuration", seconds)),
                    "errorCode");
            switch (error) {
                case "" -> {
                    outsidePort = wanted;
                    return new Mapping(new InetSocketAddress(outsideAddress(), wanted), lifetime);
                }
                case CONFLICT -> wanted = wanted % 0xFFFF + 1;
                case ONLY_PERMANENT_LEASES -> seconds = 0;
                default -> throw new IOException("The router refused with code " + Fields.cleanName(error));
            }
        }
        throw new IOException("The router has no free port");
    }

    @Override
    public void unmap(int port) throws IOException {
        call("DeletePortMapping", entry(outsidePort));
    }

    private static String entry(int port) {
        return argument("NewRemoteHost", "") + argument("NewExternalPort", port) + argument("NewProtocol", "UDP");
    }

    private static String argument(String name, Object value) {
        return "<" + name + ">" + value + "</" + name + ">";
    }

    private Element call(String action, String arguments) throws IOException {
        String envelope = "<?xml version=\"1.0\"?><s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\""
                + " s:encodingStyle=\"http://schemas.xmlsoap.org/soap/encoding/\"><s:Body><u:" + action
                + " xmlns:u=\"" + service + "\">" + arguments + "</u:" + action + "></s:Body></s:Envelope>";
        return request(control, "\"" + service + "#" + action + "\"", envelope);
    }

    /** A SOAP fault is returned like any answer. */
    private static Element request(URI url, String soapAction, String body) throws IOException {
        HttpURLConnection http = (HttpURLConnection) url.toURL().openConnection(Proxy.NO_PROXY);
        try {
            http.setConnectTimeout(HTTP_MILLIS);
            http.setReadTimeout(HTTP_MILLIS);
            http.setInstanceFollowRedirects(false);
            if (!body.isEmpty()) {
                http.setRequestProperty("Content-Type", "text/xml; charset=\"utf-8\"");
                http.setRequestProperty("SOAPAction", soapAction);
                http.setDoOutput(true);
                http.getOutputStream().write(body.getBytes(UTF_8));
            }
            boolean accepted = http.getResponseCode() == HttpURLConnection.HTTP_OK;
            InputStream in = accepted ? http.getInputStream() : http.getErrorStream();
            Element answer = in == null ? null : parse(in.readNBytes(MAX_XML_BYTES));
            if (answer == null || (!accepted && text(answer, "errorCode").isEmpty())) {
                throw new IOException("The router answered with status " + http.getResponseCode());
            }
            return answer;
        } finally {
            http.disconnect();
        }
    }

    static Element parse(byte[] xml) throws IOException {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", "32");
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            return builder.parse(new ByteArrayInputStream(xml)).getDocumentElement();
        } catch (ParserConfigurationException | SAXException unreadable) {
            throw new IOException("The router's XML cannot be read", unreadable);
        }
    }

    private static String text(Element parent, String name) {
        NodeList found = parent.getElementsByTagNameNS("*", name);
        return found.getLength() == 0 ? "" : found.item(0).getTextContent().strip();
    }
}
