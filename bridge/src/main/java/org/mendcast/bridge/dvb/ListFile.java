package org.mendcast.bridge.dvb;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import java.util.zip.CRC32;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerText;

/**
 * A household's channel list, which we only ever read.
 *
 * @param checksum changes when the file does, or the wiring of its satellites
 * @param firstGuessedLine see {@link TunerText#firstGuessedLine}
 */
record ListFile(ChannelList list, String checksum, OptionalInt firstGuessedLine) {
    /** For an adapter that was given no list. */
    static final ListFile NONE = new ListFile(ChannelList.read(new byte[0], List.of()), "", OptionalInt.empty());

    static ListFile read(Path file, List<String> satellites) throws TunerException {
        return of(bytesOf(file), "The channel list " + file, satellites);
    }

    /** Fails if nothing in it can be used. The message starts with {@code subject}. */
    static ListFile of(byte[] content, String subject, List<String> satellites) throws TunerException {
        if (content.length > ChannelList.MAX_BYTES) {
            throw failure(subject + " is larger than " + (ChannelList.MAX_BYTES >> 20) + " MB. Is it the right file?");
        }
        ChannelList list = ChannelList.read(content, satellites);
        if (list.entries().isEmpty()) {
            String why = list.badLines().isEmpty() ? "it is empty" : list.complaint();
            throw failure(subject + " has no channel (" + why + "). Give a dvbv5, zap or VDR list, or none and scan.");
        }
        return new ListFile(
                list, checksum(content) + String.join(",", satellites), TunerText.firstGuessedLine(content));
    }

    /** One byte more than the limit, if the file is larger. */
    static byte[] bytesOf(Path file) throws TunerException {
        // Opening a pipe or a device could wait for ever.
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw failure("The channel list " + file + " is not a file. Check the path.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(ChannelList.MAX_BYTES + 1);
        } catch (IOException e) {
            throw failure("Cannot read the channel list " + file + ": " + AtomicFiles.explain(e));
        }
    }

    private static String checksum(byte[] content) {
        CRC32 crc = new CRC32();
        crc.update(content);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }

    private static TunerException failure(String message) {
        return new TunerException(TunerException.Kind.FAILED, message);
    }
}
