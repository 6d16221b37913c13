package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.zip.CRC32;
import org.mendcast.engine.testing.FuzzInput;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.hdhomerun.wire.Announcement;
import org.mendcast.hdhomerun.wire.Frame;
import org.mendcast.hdhomerun.wire.Frames;

/** All that a device, or anything posing as one, can send: frames, RTP, stream information and JSON. */
public final class HdHomeRunFuzzer {
    private static final Description DEVICE =
            new Description(new DeviceInfo("10000001", "", "", 2), false, false, false, true, Set.of());

    public static void fuzzerTestOneInput(byte[] bytes) {
        FuzzInput input = new FuzzInput(bytes);
        switch (input.u8() % 5) {
            case 0 -> readFrame(input.rest());
            case 1 -> readFrame(framed(input.u8(), input.rest()));
            case 2 -> new RtpUnpacker().unwrap(ByteBuffer.wrap(input.rest()));
            case 3 -> StreamInfo.parse(new String(input.rest(), StandardCharsets.UTF_8), 474_000_000);
            default -> {
                // Field names are supplied, since a fuzzer takes long to find them through a hash table.
                String entry =
                        "{\"DeviceID\":%s,\"GuideNumber\":%s,\"URL\":\"%s\",\"Frequency\":%s,\"ProgramNumber\":%s}"
                                .formatted(value(input), value(input), text(input), value(input), value(input));
                readDocument(("[" + entry + "]").getBytes(StandardCharsets.UTF_8));
                readDocument(input.rest());
            }
        }
    }

    private static String text(FuzzInput input) {
        return new String(input.piece(60), StandardCharsets.UTF_8);
    }

    private static String value(FuzzInput input) {
        return input.u8() % 2 == 0 ? "\"" + text(input) + "\"" : "1" + text(input);
    }

    private static void readDocument(byte[] bytes) {
        JsonNode document = Json.parse(bytes);
        Description.parse(document.path(0));
        new Lineup(document, DEVICE, true).channels();
    }

    private static void readFrame(byte[] datagram) {
        Announcement.parse(datagram);
        Announcement.isAskedFor("10000001", datagram);
        Frame.parse(datagram).ifPresent(frame -> {
            for (Frame.Tag tag : Frame.Tag.values()) {
                frame.text(tag);
                Frames.ints(frame, tag);
            }
        });
    }

    private static byte[] framed(int type, byte[] payload) {
        ByteBuffer frame = ByteBuffer.allocate(payload.length + 8)
                .putShort((short) type)
                .putShort((short) payload.length)
                .put(payload);
        CRC32 crc = new CRC32();
        crc.update(frame.array(), 0, frame.position());
        return frame.order(ByteOrder.LITTLE_ENDIAN).putInt((int) crc.getValue()).array();
    }
}
