package org.mendcast.bridge.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.hdhomerun.wire.Announcement;
import org.mendcast.plugin.face.TunerFace;
import org.mendcast.plugin.face.TunerIdentity;

class AnswersTest {
    private static final TunerIdentity BRIDGE = new TunerIdentity("10A12347", "Mendcast", "1.0", 3);
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final SsdpMessages ssdp = new SsdpMessages(() -> BRIDGE, 5004);
    private final HdHomeRunAnswers hdHomeRun = new HdHomeRunAnswers(() -> BRIDGE, 80);
    private final AtomicLong unanswered = new AtomicLong();

    static byte[] search(String target) {
        return ("M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nMAN: \"ssdp:discover\"\r\nMX: 1\r\nst:" + target
                        + "\r\n\r\n")
                .getBytes(StandardCharsets.US_ASCII);
    }

    @Test
    void answersHdHomeRunDiscoveryWithTheAddressThatTheAskerReaches() throws IOException {
        assertThat(ask(List.of(new byte[0], Announcement.request()), asker -> true))
                .map(answer -> Announcement.parse(answer).orElseThrow())
                .containsExactly(
                        new Announcement("10A12347", 3, "http://127.0.0.1:80", "http://127.0.0.1:80/lineup.json"));
    }

    @Test
    void saysNothingOutsideTheAllowedNetworks() throws IOException {
        assertThat(ask(List.of(Announcement.request()), asker -> false)).isEmpty();
    }

    @Test
    void everyQuestionOfAFloodIsAnsweredOrCountedAndMostAreCounted() throws IOException {
        int questions = 5 * Responder.MAX_ANSWERED_PER_SECOND;

        List<byte[]> answers = ask(Collections.nCopies(questions, Announcement.request()), asker -> true);

        assertThat(answers.size() + unanswered.get()).isEqualTo(questions);
        assertThat(unanswered).hasValueGreaterThan(questions / 2);
    }

    @Test
    void answersSsdpSearchesForWhatItIsAndNoOthers() {
        String uuid = TunerFace.uniqueDeviceName(BRIDGE.deviceId());

        assertThat(ssdp.answers(search("upnp:rootdevice"), LOOPBACK))
                .map(answer -> new String(answer, StandardCharsets.US_ASCII))
                .singleElement()
                .asString()
                .startsWith("HTTP/1.1 200 OK\r\n")
                .contains("LOCATION: http://127.0.0.1:5004/device.xml\r\n", "USN: " + uuid + "::upnp:rootdevice\r\n")
                .endsWith("\r\n\r\n");
        assertThat(ssdp.answers(search("ssdp:all"), LOOPBACK)).hasSize(3);
        assertThat(ssdp.asks(search("urn:schemas-upnp-org:device:InternetGatewayDevice:1")))
                .isFalse();
        assertThat(ssdp.alive(LOOPBACK)).hasSize(3).noneMatch(ssdp::asks);
    }

    @Property(seed = "1", tries = 300)
    void junkIsNoQuestion(@ForAll byte[] junk) {
        assertThat(ssdp.asks(junk) || hdHomeRun.asks(junk)).isFalse();
    }

    private List<byte[]> ask(List<byte[]> questions, Predicate<InetAddress> allowed) throws IOException {
        List<byte[]> answers = new ArrayList<>();
        try (Responder responder = new Responder(new InetSocketAddress(LOOPBACK, 0), allowed, unanswered);
                DatagramSocket asker = new DatagramSocket(0, LOOPBACK)) {
            responder.start(hdHomeRun);
            asker.setSoTimeout(1_000);
            for (byte[] question : questions) {
                asker.send(new DatagramPacket(
                        question, question.length, responder.ear().getLocalSocketAddress()));
            }
            while (true) {
                DatagramPacket answer = new DatagramPacket(new byte[1_500], 1_500);
                asker.receive(answer);
                answers.add(Arrays.copyOf(answer.getData(), answer.getLength()));
            }
        } catch (SocketTimeoutException noMore) {
            return answers;
        }
    }
}
