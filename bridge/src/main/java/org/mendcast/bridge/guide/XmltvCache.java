package org.mendcast.bridge.guide;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.guide.Guide.Supply;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.guide.XmltvWriter;

/**
 * Each channel's programmes as XMLTV, compressed. Finding their episodes and categories is slow on a small box, and a
 * server whose download times out deletes its timers, so that is done when a listing has changed and not when it is
 * asked for. Nothing is stored: a new release applies its own rules to an old guide.
 */
final class XmltvCache {
    /** Channels that do not fit are written at each request, and counted. */
    static final int MAX_BYTES = 16 << 20;

    private static final int BUFFER_BYTES = 32 * 1024;

    /** All that the text depends on. */
    private record Key(ListedChannel channel, Supply supply, long version) {}

    /** There are no bytes if it did not fit, or is empty and may be that of a file that could not be read. */
    private record Written(Key key, byte @Nullable [] deflated) {
        int size() {
            return deflated == null ? 0 : deflated.length;
        }
    }

    private final int maxBytes;
    private final AtomicLong leftOut;
    private final Map<Integer, Written> byId = new HashMap<>();
    private Map<Integer, Key> keysAtLastPass = Map.of();

    XmltvCache(int maxBytes, AtomicLong leftOut) {
        this.maxBytes = maxBytes;
        this.leftOut = leftOut;
    }

    /** Any thread may call it. */
    String programmes(LineupEntry entry, Supply supply) {
        Key key = keyOf(entry, supply);
        Written held = held(key);
        byte[] deflated = held == null ? null : held.deflated();
        if (deflated != null) {
            return inflate(deflated);
        }
        String text = XmltvWriter.programmes(key.channel(), supply.schedule());
        keep(key, text.isEmpty() ? null : deflate(text));
        return text;
    }

    /**
     * Writes those channels that have changed, but not since the last call: one that is being gathered changes all the
     * time. Forgets all other channels. Call it from one thread.
     */
    void prepare(Map<LineupEntry, Supply> listed) {
        Map<Integer, Key> keys = new HashMap<>();
        listed.forEach((entry, supply) -> keys.put(entry.id(), keyOf(entry, supply)));
        synchronized (this) {
            byId.keySet().retainAll(keys.keySet());
        }
        listed.forEach((entry, supply) -> {
            Key key = keyOf(entry, supply);
            if (key.equals(keysAtLastPass.get(entry.id())) && held(key) == null) {
                programmes(entry, supply);
            }
        });
        keysAtLastPass = keys;
    }

    private synchronized @Nullable Written held(Key key) {
        Written written = byId.get(key.supply().id());
        return written != null && written.key().equals(key) ? written : null;
    }

    private synchronized void keep(Key key, byte @Nullable [] deflated) {
        Written written = new Written(key, deflated);
        byId.remove(key.supply().id());
        if (written.size() + byId.values().stream().mapToInt(Written::size).sum() > maxBytes) {
            leftOut.incrementAndGet();
            written = new Written(key, null);
        }
        byId.put(key.supply().id(), written);
    }

    private static Key keyOf(LineupEntry entry, Supply supply) {
        return new Key(entry.asListed(), supply, supply.shelf().version(supply.id()));
    }

    private static byte[] deflate(String text) {
        ByteArrayOutputStream deflated = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try (OutputStream out = new DeflaterOutputStream(deflated, deflater, BUFFER_BYTES)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        } finally {
            deflater.end();
        }
        return deflated.toByteArray();
    }

    private static String inflate(byte[] deflated) {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(deflated))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
