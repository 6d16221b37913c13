package org.mendcast.hdhomerun.wire;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;
import org.mendcast.engine.tuner.TunerText;

/**
 * One message: type (16 bits), payload length (16), fields of tag (8), length (8 or 16) and value, then a CRC-32 of all
 * that. The CRC alone is little-endian.
 */
public final class Frame {
    public static final int PORT = 65001;
    public static final int HEADER_BYTES = 4;
    public static final int CRC_BYTES = 4;

    static final int DISCOVER = 2;
    static final int DISCOVER_REPLY = 3;
    public static final int GET_SET = 4;
    public static final int GET_SET_REPLY = 5;

    private static final int MAX_FIELD_BYTES = 0x7FFF;

    /** The fields that we use. Others are skipped. */
    public enum Tag {
        DEVICE_TYPE(0x01),
        DEVICE_ID(0x02),
        NAME(0x03),
        VALUE(0x04),
        ERROR(0x05),
        TUNER_COUNT(0x10),
        LOCK_KEY(0x15),
        LINEUP_URL(0x27),
        BASE_URL(0x2A),
        DEVICE_TYPES(0x2D);

        private final int code;

        Tag(int code) {
            this.code = code;
        }
    }

    private record Field(int tag, ByteBuffer value) {
        byte[] copy() {
            byte[] bytes = new byte[value.limit()];
            value.get(0, bytes);
            return bytes;
        }
    }

    private final int type;
    private final List<Field> fields = new ArrayList<>();

    public Frame(int type) {
        this.type = type;
    }

    /** The frame at the start of the bytes, or empty if it is cut short or its CRC is wrong. */
    public static Optional<Frame> parse(byte[] bytes) {
        int end = bytes.length < HEADER_BYTES ? 0 : HEADER_BYTES + payloadLength(bytes);
        if (end == 0
                || bytes.length < end + CRC_BYTES
                || ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(end) != crc(bytes, end)) {
            return Optional.empty();
        }
        Frame frame = new Frame(ByteBuffer.wrap(bytes).getChar());
        ByteBuffer payload = ByteBuffer.wrap(bytes, HEADER_BYTES, end - HEADER_BYTES);
        try {
            while (payload.hasRemaining()) {
                int tag = payload.get() & 0xFF;
                int length = payload.get() & 0xFF;
                byte[] value = new byte[length < 0x80 ? length : (length & 0x7F) | (payload.get() & 0xFF) << 7];
                payload.get(value);
                frame.fields.add(new Field(tag, ByteBuffer.wrap(value)));
            }
        } catch (BufferUnderflowException fieldOverrunsPayload) {
            return Optional.empty();
        }
        return Optional.of(frame);
    }

    public static int payloadLength(byte[] header) {
        return ByteBuffer.wrap(header).getChar(2);
    }

    public int type() {
        return type;
    }

    Frame add(Tag tag, byte[] value) {
        if (value.length > MAX_FIELD_BYTES) {
            throw new IllegalArgumentException(tag + " is too long: " + value.length);
        }
        fields.add(new Field(tag.code, ByteBuffer.wrap(value.clone())));
        return this;
    }

    public Frame addInt(Tag tag, int value) {
        return add(tag, ByteBuffer.allocate(Integer.BYTES).putInt(value).array());
    }

    /** Adds the text with the NUL that get and set end theirs with. */
    public Frame addText(Tag tag, String text) {
        return add(tag, (text + '\0').getBytes(StandardCharsets.UTF_8));
    }

    Optional<byte[]> bytes(Tag tag) {
        return fields.stream()
                .filter(field -> field.tag == tag.code)
                .findFirst()
                .map(Field::copy);
    }

    public Optional<String> text(Tag tag) {
        return bytes(tag).map(value -> {
            int end = 0;
            while (end < value.length && value[end] != 0) {
                end++;
            }
            return TunerText.decode(Arrays.copyOf(value, end));
        });
    }

    /** The 32-bit numbers of all fields with this tag, each of which may hold several. */
    List<Integer> ints(Tag tag) {
        List<Integer> all = new ArrayList<>();
        for (Field field : fields) {
            for (int at = 0; field.tag == tag.code && at + Integer.BYTES <= field.value.limit(); at += Integer.BYTES) {
                all.add(field.value.getInt(at));
            }
        }
        return all;
    }

    public byte[] toBytes() {
        ByteArrayOutputStream payload = new ByteArrayOutputStream();
        for (Field field : fields) {
            int length = field.value.limit();
            payload.write(field.tag);
            payload.write(length < 0x80 ? length : length | 0x80);
            if (length >= 0x80) {
                payload.write(length >> 7);
            }
            payload.writeBytes(field.copy());
        }
        ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + payload.size() + CRC_BYTES)
                .putShort((short) type)
                .putShort((short) payload.size())
                .put(payload.toByteArray());
        int crc = crc(frame.array(), frame.position());
        return frame.order(ByteOrder.LITTLE_ENDIAN).putInt(crc).array();
    }

    private static int crc(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
