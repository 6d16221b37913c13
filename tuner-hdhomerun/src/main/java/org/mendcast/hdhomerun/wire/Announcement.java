package org.mendcast.hdhomerun.wire;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.mendcast.hdhomerun.wire.Frame.Tag;

/**
 * A tuner's answer to discovery. The authentication string, a cloud credential, is neither read nor sent.
 *
 * @param deviceId eight hexadecimal digits
 * @param tunerCount 0 if it does not say
 * @param baseUrl empty if it does not say
 * @param lineupUrl empty if it keeps no lineup
 */
public record Announcement(String deviceId, int tunerCount, String baseUrl, String lineupUrl) {
    private static final int TUNER = 1;
    private static final int WILDCARD = 0xFFFF_FFFF;

    /** The question that every tuner answers. */
    public static byte[] request() {
        return new Frame(Frame.DISCOVER)
                .addInt(Tag.DEVICE_TYPE, TUNER)
                .addInt(Tag.DEVICE_ID, WILDCARD)
                .toBytes();
    }

    /** Whether the datagram is a question that a tuner with this ID should answer. */
    public static boolean isAskedFor(String deviceId, byte[] datagram) {
        return Frame.parse(datagram)
                .filter(frame -> frame.type() == Frame.DISCOVER)
                .filter(frame -> admits(types(frame), TUNER))
                .filter(frame -> admits(frame.ints(Tag.DEVICE_ID), HexFormat.fromHexDigits(deviceId)))
                .isPresent();
    }

    /** Empty unless the datagram is a tuner's answer. Recorders answer on the same port. */
    public static Optional<Announcement> parse(byte[] datagram) {
        return Frame.parse(datagram)
                .filter(frame ->
                        frame.type() == Frame.DISCOVER_REPLY && types(frame).contains(TUNER))
                .filter(frame -> !frame.ints(Tag.DEVICE_ID).isEmpty())
                .map(frame -> new Announcement(
                        DeviceId.format(frame.ints(Tag.DEVICE_ID).get(0)),
                        frame.bytes(Tag.TUNER_COUNT)
                                .map(count -> count.length == 1 ? count[0] & 0xFF : 0)
                                .orElse(0),
                        frame.text(Tag.BASE_URL).orElse(""),
                        frame.text(Tag.LINEUP_URL).orElse("")));
    }

    public byte[] toBytes() {
        return new Frame(Frame.DISCOVER_REPLY)
                .addInt(Tag.DEVICE_TYPE, TUNER)
                .addInt(Tag.DEVICE_ID, HexFormat.fromHexDigits(deviceId))
                .add(Tag.TUNER_COUNT, new byte[] {(byte) Math.min(tunerCount, 0xFF)})
                .add(Tag.BASE_URL, baseUrl.getBytes(StandardCharsets.UTF_8))
                .add(Tag.LINEUP_URL, lineupUrl.getBytes(StandardCharsets.UTF_8))
                .toBytes();
    }

    private static List<Integer> types(Frame frame) {
        List<Integer> types = new ArrayList<>(frame.ints(Tag.DEVICE_TYPE));
        types.addAll(frame.ints(Tag.DEVICE_TYPES));
        return types;
    }

    private static boolean admits(List<Integer> wanted, int ours) {
        return wanted.isEmpty() || wanted.contains(WILDCARD) || wanted.contains(ours);
    }
}
