package org.mendcast.engine.hub;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.repair.RepairSettings;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.Listing;
import org.mendcast.engine.repair.wire.ListingWriter;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Message;

class HubLayerTest {
    private static final ServiceKey SERVICE = new ServiceKey(1, 2);
    private static final PeerId SOURCE = new PeerId(1);
    private static final PeerId MEMBER = new PeerId(2);
    private static final long MILLI = 1_000_000;

    private static final class RecordingLinks implements Links {
        final List<Note> notes = new ArrayList<>();
        final List<PeerId> recipients = new ArrayList<>();

        @Override
        public PeerId self() {
            return new PeerId(99);
        }

        @Override
        public boolean maySend(int messageBytes, long nowNanos) {
            return true;
        }

        @Override
        public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
            try {
                notes.add(Note.read(ByteBuffer.wrap(message, 0, length)));
                recipients.add(to);
            } catch (MalformedMessageException e) {
                throw new AssertionError(e);
            }
        }

        long count(Note.Kind kind) {
            return notes.stream().filter(note -> note.kind() == kind).count();
        }
    }

    private final RecordingLinks links = new RecordingLinks();

    private static HubLayer crowdedHub(Links links) {
        HubLayer layer = new HubLayer(links);
        layer.attach(new Household(RepairSettings.DEFAULT, layer, Lender.NONE, 1));
        layer.configure(true, Duration.ofSeconds(2));
        for (int member = 1; member <= 20; member++) {
            layer.onLinkUp(new PeerId(member), 0);
        }
        layer.onTimer(0);
        return layer;
    }

    private static byte[] bytes(Note note) {
        ByteBuffer out = ByteBuffer.allocate(2048);
        note.write(out);
        return Arrays.copyOf(out.array(), out.position());
    }

    private static Note note(Note.Kind kind, long subject, Message message) {
        return Note.carrying(kind, subject, new Envelope(SERVICE, 0, 0, message));
    }

    private static Message beacon(boolean serving) {
        return new Message.Beacon(true, false, false, serving, false, 0, 0, 0, List.of());
    }

    private static void deliver(HubLayer layer, PeerId from, Note note) {
        layer.hubLane().onMessage(from, ByteBuffer.wrap(bytes(note)), MILLI);
    }

    private static Note want(int... names) {
        return note(Note.Kind.WANT, 1, new Message.Fetch(0, 0, 1, 0, 0, names));
    }

    private HubLayer hubWithSeats(int members) {
        HubLayer layer = crowdedHub(links);
        for (int member = 1; member <= members; member++) {
            deliver(layer, new PeerId(member), note(Note.Kind.REPORT, 2000, beacon(false)));
        }
        return layer;
    }

    @Test
    void notesAreWrittenAsDocumented() {
        assertThat(HexFormat.of().formatHex(bytes(Note.signal(Note.Kind.HOLD, SERVICE))))
                .isEqualTo("1300010002");
        assertThat(HexFormat.of().formatHex(bytes(note(Note.Kind.REPORT, 2000, new Message.Bye()))))
                .isEqualTo("17000007d0" + "160001000200000000000000");
    }

    @Test
    void theLargestAnswersFitADatagram() {
        Message sketch = new Message.Sketch(0, 0, 1, 0, new byte[Message.Sketch.MOST_BYTES]);
        Message packets = new Message.Packets(0, true, false, 0, new byte[Message.Packets.MOST * 188]);
        assertThat(bytes(note(Note.Kind.GIVE, 1, sketch))).hasSizeLessThanOrEqualTo(Links.MAX_MESSAGE_BYTES);
        assertThat(bytes(note(Note.Kind.GIVE, 1, packets))).hasSizeLessThanOrEqualTo(Links.MAX_MESSAGE_BYTES);
    }

    @Test
    void onlyTheSourcesWordEntitlesAMember() {
        HubLayer layer = hubWithSeats(2);
        deliver(layer, MEMBER, note(Note.Kind.VERDICT, MEMBER.bits(), beacon(true)));
        deliver(layer, SOURCE, note(Note.Kind.VERDICT, MEMBER.bits(), beacon(false)));
        deliver(layer, MEMBER, want(7));
        assertThat(links.count(Note.Kind.ASK)).isZero();
        assertThat(layer.overflows()).containsEntry("hub_unproven_requests", 1L);

        deliver(layer, SOURCE, note(Note.Kind.VERDICT, MEMBER.bits(), beacon(true)));
        deliver(layer, MEMBER, want(7));
        assertThat(links.count(Note.Kind.ASK)).isOne();
    }

    @Test
    void likeRequestsGoUpstreamOnceAndAllButTheFirstAskerAreToldToHold() {
        HubLayer layer = hubWithSeats(6);
        for (int member = 2; member <= 6; member++) {
            deliver(layer, SOURCE, note(Note.Kind.VERDICT, member, beacon(true)));
            deliver(layer, new PeerId(member), want(7, 8, 9));
        }
        assertThat(links.count(Note.Kind.ASK)).isOne();
        assertThat(links.count(Note.Kind.SPEAK)).isOne();
        assertThat(links.count(Note.Kind.SECOND)).isOne();
        assertThat(links.count(Note.Kind.HOLD)).isEqualTo(3);
    }

    @Test
    void aMemberThatIsPushedWhatItDidNotAskForSaysLeaveButNotForEachPush() {
        HubLayer layer = new HubLayer(links);
        layer.attach(new Household(RepairSettings.DEFAULT, layer, Lender.NONE, 1));
        PeerId hub = new PeerId(7);
        layer.onLinkUp(hub, 0);
        deliver(layer, hub, Note.signal(Note.Kind.HELLO, Note.NO_SERVICE));
        Message packets = new Message.Packets(0, true, false, Message.Packets.PLAIN, new byte[188]);

        deliver(layer, hub, note(Note.Kind.GIVE, 1, packets));
        deliver(layer, hub, note(Note.Kind.GIVE, 1, packets));

        assertThat(links.count(Note.Kind.LEAVE)).isOne();
    }

    @Test
    void theOutboxServesByDeadlineThenWeightAndDropsWhatIsOverdue() {
        Switchboard board = new Switchboard(links);
        Outbox outbox = new Outbox(board);
        Note any = Note.signal(Note.Kind.HOLD, SERVICE);
        outbox.add(new PeerId(3), any, 900 * MILLI, 8);
        outbox.add(new PeerId(2), any, 510 * MILLI, 1);
        outbox.add(new PeerId(1), any, 550 * MILLI, 2);
        outbox.add(new PeerId(4), any, 100 * MILLI, 8);
        board.nowNanos = 200 * MILLI;
        outbox.drain();
        assertThat(links.recipients).extracting(PeerId::bits).containsExactly(1L, 2L, 3L);
        assertThat(board.overflows()).containsEntry("hub_outbox", 1L);
    }

    @Test
    void whatPassedThroughAHubIsNoWitness() {
        Listing listing = new Listing();
        listing.addTime(0, 0, true);
        listing.add(1L << 40, Listing.FIRST_HAND | Listing.CONFIRMED);
        Message.Survey survey = Mirror.surveyOf(0, 0);
        Mirror mirror = new Mirror(new Switchboard(links), SERVICE);
        mirror.add(new Message.Sketch(survey.id(), 0, 1, 0, ListingWriter.write(listing, survey)));
        assertThat(mirror.list(survey).key(0)).isEqualTo(1L << 40);
        assertThat(mirror.list(survey).grade(0)).isZero();
    }

    /** The node is a hub and a member of two others, so every kind of note has somewhere to go. */
    @Property(tries = 30, seed = "1")
    void damagedNotesInAnyOrderAreSurvived(@ForAll long seed) {
        Random random = new Random(seed);
        HubLayer layer = crowdedHub(new RecordingLinks());
        Message.Survey survey = Mirror.surveyOf(0, 0);
        List<Message> messages = List.of(
                beacon(true),
                beacon(true),
                survey,
                new Message.Sketch(0, 0, 1, 0, ListingWriter.write(new Listing(), survey)),
                new Message.Fetch(0, 0, 1, 0, 1, new int[] {7}),
                new Message.Packets(0, true, false, Message.Packets.PLAIN, new byte[188]));
        for (long nanos = MILLI; nanos < 2_000 * MILLI; nanos += MILLI) {
            Note.Kind kind = Note.Kind.values()[random.nextInt(Note.Kind.values().length)];
            byte[] bytes = bytes(note(kind, 1 + random.nextInt(3), messages.get(random.nextInt(messages.size()))));
            if (random.nextInt(3) == 0) {
                bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            }
            int length = random.nextInt(10) == 0 ? random.nextInt(bytes.length) : bytes.length;
            layer.hubLane().onMessage(new PeerId(1 + random.nextInt(3)), ByteBuffer.wrap(bytes, 0, length), nanos);
            layer.onTimer(nanos);
        }
        assertThat(layer.overflows().get("hub_malformed_messages")).isPositive();
    }
}
