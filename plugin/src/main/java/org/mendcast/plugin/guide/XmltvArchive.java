package org.mendcast.plugin.guide;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.XZInputStream;

/** Unpacks a source by what its first bytes say, since names and Content-Types are often wrong, and limits its size. */
final class XmltvArchive {
    /** Two weeks of a whole country's channels are some 200 MB. */
    static final long MAX_BYTES = 1L << 30;

    /** A packed file may be sent with Content-Encoding as well, or lie in a zip. */
    private static final int MAX_LAYERS = 3;
    /** What {@code xz -9} needs. */
    private static final int MAX_XZ_MEMORY_KIB = 66 << 10;

    private static final int HEAD_BYTES = 512;
    /** Archives also hold notes, logos, a DTD, and what macOS adds. */
    private static final Pattern GUIDE_NAME =
            Pattern.compile("(?i)(?!__MACOSX/)(.*\\.(xml|xmltv|gz|xz)|(.*/)?(?!readme|licen[cs]e)[^./]+)");

    /** Reads one document, and leaves its stream open. */
    interface DocumentReader {
        void read(InputStream document) throws IOException;
    }

    private final long maxBytes;
    private final DocumentReader reader;
    private long bytes;

    private XmltvArchive(long maxBytes, DocumentReader reader) {
        this.maxBytes = maxBytes;
        this.reader = reader;
    }

    static void readAll(InputStream source, long maxBytes, DocumentReader reader) throws IOException {
        try {
            new XmltvArchive(maxBytes, reader).unpack(source, MAX_LAYERS);
        } catch (MemoryLimitException tooLarge) {
            throw new GuideException("it takes too much memory to unpack. Pack it with xz -9 or less", tooLarge);
        }
    }

    /** The first bytes, one character each, of a stream that supports marks. They are left unread. */
    static String head(InputStream in) throws IOException {
        in.mark(HEAD_BYTES);
        byte[] head = in.readNBytes(HEAD_BYTES);
        in.reset();
        return new String(head, StandardCharsets.ISO_8859_1);
    }

    private void unpack(InputStream source, int layersLeft) throws IOException {
        InputStream in = new BufferedInputStream(new Borrowed(source, false));
        String head = head(in);
        if (head.startsWith("BZh")
                || head.startsWith("7z¼¯")
                || head.startsWith("Rar!")
                || head.startsWith("ustar", 257)) {
            throw new GuideException("it is a bzip2, 7z, rar or tar archive. Use plain XML, gzip, xz or zip");
        } else if (layersLeft > 0 && head.startsWith("\u001F\u008B")) {
            try (InputStream gzip = new GZIPInputStream(in)) {
                unpack(gzip, layersLeft - 1);
            }
        } else if (layersLeft > 0 && head.startsWith("ý7zXZ")) {
            try (InputStream xz = new XZInputStream(in, MAX_XZ_MEMORY_KIB)) {
                unpack(xz, layersLeft - 1);
            }
        } else if (layersLeft > 0 && head.startsWith("PK\3\4")) {
            unzip(in, layersLeft - 1);
        } else {
            reader.read(new BufferedInputStream(new Borrowed(in, true)));
        }
    }

    private void unzip(InputStream in, int layersLeft) throws IOException {
        boolean found = false;
        try (ZipInputStream zip = new ZipInputStream(in, StandardCharsets.ISO_8859_1)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (GUIDE_NAME.matcher(entry.getName()).matches()) {
                    found = true;
                    unpack(zip, layersLeft);
                }
                new Borrowed(zip, true).transferTo(OutputStream.nullOutputStream());
            }
        } catch (IllegalArgumentException badName) {
            throw new IOException(badName);
        }
        if (!found) {
            throw new GuideException("the zip archive has no .xml file");
        }
    }

    /** A stream that its reader cannot close, and whose bytes may count toward the limit. */
    private final class Borrowed extends FilterInputStream {
        private final boolean counted;

        Borrowed(InputStream in, boolean counted) {
            super(in);
            this.counted = counted;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int read = super.read(buffer, offset, length);
            bytes += counted ? Math.max(read, 0) : 0;
            if (bytes > maxBytes) {
                throw new GuideException("it is larger than " + (maxBytes >> 20) + " MB. Use one with fewer channels");
            }
            return read;
        }

        @Override
        public void close() {}
    }
}
