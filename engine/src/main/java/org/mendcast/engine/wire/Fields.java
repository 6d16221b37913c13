package org.mendcast.engine.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The field types of docs/protocol.md. Reading past the end throws {@link BufferUnderflowException}. */
public final class Fields {
    public static final int MAX_NAME_BYTES = 48;

    private Fields() {}

    public static int u8(ByteBuffer in) {
        return Byte.toUnsignedInt(in.get());
    }

    public static int u16(ByteBuffer in) {
        return Short.toUnsignedInt(in.getShort());
    }

    public static byte[] bytes(ByteBuffer in, int length) {
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    /** What has been written to the buffer so far. */
    public static byte[] written(ByteBuffer out) {
        return bytes(out.duplicate().flip(), out.position());
    }

    public static String text(ByteBuffer in) {
        return new String(bytes(in, u8(in)), UTF_8);
    }

    public static void putText(ByteBuffer out, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        out.put((byte) bytes.length).put(bytes);
    }

    /** Makes a name fit for the wire and for a log line: short, on one line, and unable to reorder its neighbours. */
    public static String cleanName(String name) {
        StringBuilder clean = new StringBuilder();
        int bytes = 0;
        for (int codePoint : name.strip().codePoints().toArray()) {
            boolean printable = switch (Character.getType(codePoint)) {
                case Character.CONTROL,
                        Character.FORMAT,
                        Character.SURROGATE,
                        Character.LINE_SEPARATOR,
                        Character.PARAGRAPH_SEPARATOR -> false;
                default -> true;
            };
            if (printable) {
                bytes += Character.toString(codePoint).getBytes(UTF_8).length;
                if (bytes > MAX_NAME_BYTES) {
                    break;
                }
                clean.appendCodePoint(codePoint);
            }
        }
        return clean.toString();
    }

    public static <T> List<T> list(ByteBuffer in, int limit, Function<ByteBuffer, T> reader) {
        int count = u8(in);
        if (count > limit) {
            throw new MalformedException("a list of " + count + " where at most " + limit + " are allowed");
        }
        List<T> items = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            items.add(reader.apply(in));
        }
        return List.copyOf(items);
    }

    public static <T> void putList(ByteBuffer out, List<T> items, BiConsumer<T, ByteBuffer> writer) {
        out.put((byte) items.size());
        items.forEach(item -> writer.accept(item, out));
    }
}
