package org.mendcast.plugin.guide;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The characters of an XML file as grabbers and editors really leave it: with or without a byte order mark, in an
 * encoding other than it declares. Every line ends in a line feed.
 */
final class XmlCharacters extends Reader {
    /** The parser holds an attribute or a comment whole, so each programme is limited too. */
    static final int MAX_ENTRY_CHARS = 1 << 20;

    private static final Charset WINDOWS_LATIN = Charset.forName("windows-1252");
    private static final Pattern DECLARED =
            Pattern.compile("^\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"']([A-Za-z0-9][\\w.:-]*)[\"']");

    /** Nothing is lost when it is thrown, and reading may go on after {@link #beginEntry}. */
    static final class OversizeEntry extends IOException {
        static final String CLAUSE = "is larger than " + (MAX_ENTRY_CHARS >> 20) + " MB";

        private static final long serialVersionUID = 1L;
    }

    private final InputStream in;
    private final CharsetDecoder decoder;
    private final ByteBuffer bytes = ByteBuffer.allocate(16 * 1024).flip();
    private final CharBuffer chars = CharBuffer.allocate(16 * 1024).flip();
    private boolean ended;
    private char previous;
    private long count;
    private long entryStart;

    /** The stream must support marks. */
    XmlCharacters(InputStream in) throws IOException {
        this.in = in;
        this.decoder = charsetOf(XmltvArchive.head(in)).newDecoder();
    }

    void beginEntry() {
        entryStart = count;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        int done = 0;
        while (done < length && (chars.hasRemaining() || (done == 0 && decodeMore()))) {
            char next = chars.get();
            if (next == '\r' || (next == '\n' && previous != '\r')) {
                buffer[offset + done++] = '\n';
            } else if (next != '\n' && next < '\uFFFE' && next != '\uFEFF') {
                buffer[offset + done++] = next;
            }
            previous = next;
        }
        return done == 0 && length > 0 ? -1 : done;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private boolean decodeMore() throws IOException {
        chars.clear();
        while (chars.position() == 0 && (!ended || bytes.hasRemaining())) {
            CoderResult result = decoder.decode(bytes, chars, ended);
            if (result.isError() && chars.hasRemaining()) {
                chars.put(new String(new byte[] {bytes.get()}, WINDOWS_LATIN));
            } else if (result.isUnderflow() && !ended) {
                bytes.compact();
                int read = in.read(bytes.array(), bytes.position(), bytes.remaining());
                ended = read < 0;
                bytes.position(bytes.position() + Math.max(read, 0)).flip();
            }
        }
        count += chars.flip().remaining();
        if (count - entryStart > MAX_ENTRY_CHARS) {
            throw new OversizeEntry();
        }
        return chars.hasRemaining();
    }

    /** UTF-8 stands in for Latin-1 as well, since bytes that are not UTF-8 are read as Latin-1 anyway. */
    private static Charset charsetOf(String head) throws GuideException {
        if (head.startsWith("ÿþ") || head.startsWith("<\0")) {
            return StandardCharsets.UTF_16LE;
        }
        if (head.startsWith("þÿ") || head.startsWith("\0<")) {
            return StandardCharsets.UTF_16BE;
        }
        Matcher declared = DECLARED.matcher(head);
        if (!declared.find() || declared.group(1).matches("(?i)utf-?(8|16).*|iso-8859-1|latin-?1|.*1252|.*ascii")) {
            return StandardCharsets.UTF_8;
        }
        if (!Charset.isSupported(declared.group(1))) {
            throw new GuideException("its encoding, " + declared.group(1) + ", is not known. Save it as UTF-8");
        }
        return Charset.forName(declared.group(1));
    }
}
