package org.mendcast.hdhomerun.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.Random;
import java.util.zip.CRC32;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.mendcast.hdhomerun.wire.Frame.Tag;

class WireTest {
    private static final String ID = "10A12347";
    private static final byte[] JELLYFINS_QUESTION =
            HexFormat.of().parseHex("0002000c0104ffffffff0204ffffffff73cc7d8f");

    @Test
    void writesTheBytesThatOtherClientsSend() {
        Frame question = new Frame(Frame.DISCOVER).addInt(Tag.DEVICE_TYPE, -1).addInt(Tag.DEVICE_ID, -1);

        assertThat(question.toBytes()).isEqualTo(JELLYFINS_QUESTION);
    }

    @Test
    void onlyQuestionsForTunersAndForThisIdAreOurs() {
        assertThat(Announcement.isAskedFor(ID, JELLYFINS_QUESTION)).isTrue();
        assertThat(Announcement.isAskedFor(ID, Announcement.request())).isTrue();
        assertThat(Announcement.isAskedFor(ID, question(Tag.DEVICE_ID, 0x10A12347)))
                .isTrue();
        assertThat(Announcement.isAskedFor(ID, question(Tag.DEVICE_ID, 0x1250A0AB)))
                .isFalse();
        assertThat(Announcement.isAskedFor(ID, question(Tag.DEVICE_TYPE, 5))).isFalse();
        assertThat(Announcement.isAskedFor(ID, question(Tag.DEVICE_TYPES, 5))).isFalse();
        assertThat(Announcement.isAskedFor(ID, new Announcement(ID, 2, "", "").toBytes()))
                .isFalse();
    }

    @Test
    void aRecordersAnswerIsNoTuner() {
        Frame recorder =
                new Frame(Frame.DISCOVER_REPLY).addInt(Tag.DEVICE_TYPE, 5).addInt(Tag.DEVICE_ID, 1);

        assertThat(Announcement.parse(recorder.toBytes())).isEmpty();
    }

    @Test
    void checksDeviceIds() {
        assertThat(DeviceId.isValid(ID)).isTrue();
        assertThat(DeviceId.isValid("1250a0ab")).isTrue();
        assertThat(DeviceId.isValid("10A12348")).isFalse();
        assertThat(DeviceId.isValid("tuner")).isFalse();
        assertThat(DeviceId.isLegacy("1032ABCD")).isTrue();
        assertThat(DeviceId.isLegacy("12030000")).isFalse();
    }

    @Property(seed = "1", tries = 200)
    void ownIdsAreValidAndNotLegacy(@ForAll long seed) {
        assertThat(DeviceId.random(new Random(seed))).matches(id -> DeviceId.isValid(id) && !DeviceId.isLegacy(id));
    }

    @Property(seed = "2", tries = 200)
    void fieldsOfBothLengthFormsComeBack(@ForAll @IntRange(max = 600) int length) {
        Announcement sent = new Announcement(ID, 4, "x".repeat(length), "http://h/lineup.json");

        assertThat(Announcement.parse(sent.toBytes())).contains(sent);
    }

    @Property(seed = "3", tries = 160)
    void anyWrongBitSpoilsAFrame(@ForAll @IntRange(max = 159) int bit) {
        byte[] damaged = JELLYFINS_QUESTION.clone();
        damaged[bit / 8] ^= (byte) (1 << bit % 8);

        assertThat(Frame.parse(damaged)).isEmpty();
    }

    @Property(seed = "4", tries = 500)
    void junkUnderAGoodCrcIsNoAnnouncement(@ForAll @Size(max = 40) byte[] payload) {
        ByteBuffer frame = ByteBuffer.allocate(payload.length + 8)
                .putShort((short) Frame.DISCOVER_REPLY)
                .putShort((short) payload.length)
                .put(payload);
        CRC32 crc = new CRC32();
        crc.update(frame.array(), 0, frame.position());
        frame.order(ByteOrder.LITTLE_ENDIAN).putInt((int) crc.getValue());

        assertThat(Announcement.parse(frame.array())).isEmpty();
        assertThat(Announcement.parse(payload)).isEmpty();
    }

    private static byte[] question(Tag tag, int value) {
        return new Frame(Frame.DISCOVER).addInt(tag, value).toBytes();
    }
}
