package org.mendcast.plugin.guide;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SequenceWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * Programmes as gzipped lines of JSON, which is how they are held and stored: a guide repeats itself so much that it
 * shrinks several times over. Two packings put end to end are a packing.
 */
public final class Packing {
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private Packing() {}

    public static byte[] pack(List<Programme> programmes) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(packed);
                SequenceWriter lines =
                        JSON.writer().withRootValueSeparator("\n").writeValues(gzip)) {
            for (Programme programme : programmes) {
                lines.write(programme);
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return packed.toByteArray();
    }

    /** Reads no more programmes than a few full schedules hold. */
    public static List<Programme> unpack(byte[] packed) throws IOException {
        List<Programme> programmes = new ArrayList<>();
        try (InputStream gzip = new GZIPInputStream(new ByteArrayInputStream(packed));
                MappingIterator<Programme> lines =
                        JSON.readerFor(Programme.class).readValues(gzip)) {
            while (lines.hasNextValue() && programmes.size() < 4 * Schedule.MAX_PROGRAMMES) {
                programmes.add(lines.nextValue());
            }
        }
        return programmes;
    }
}
