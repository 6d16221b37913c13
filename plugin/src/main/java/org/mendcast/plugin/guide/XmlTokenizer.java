package org.mendcast.plugin.guide;

import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.nodes.Entities;
import org.jspecify.annotations.Nullable;

/**
 * Splits XML into tags and text, and takes whatever is not markup for text. A conforming parser must stop at the first
 * flaw, and an HTML parser reads "&amp;region=" in a URL as an entity, so neither will do for what grabbers write.
 * A DOCTYPE is passed over, so only the entities of XML and HTML, a character or two each, are ever expanded.
 */
final class XmlTokenizer {
    private static final Pattern REFERENCE = Pattern.compile("&(?:#(\\d{1,7})|#[xX](\\p{XDigit}{1,6})|(\\w{1,32}));");
    private static final Pattern ATTRIBUTE =
            Pattern.compile("([^\\s=\"'/]++)\\s*+=\\s*+(?:\"([^\"]*+)\"|'([^']*+)'|([^\\s\"']++))");
    private static final Map<String, String> XML_ENTITIES =
            Map.of("amp", "&", "lt", "<", "gt", ">", "quot", "\"", "apos", "'");
    private static final Charset WINDOWS_LATIN = Charset.forName("windows-1252");

    /**
     * A start tag, an end tag, or both in one.
     *
     * @param name in lower case, like its attributes' names, if XMLTV has it
     * @param source as it stands in the file
     */
    record Tag(String name, Map<String, String> attributes, boolean opens, boolean closes, int line, String source) {
        String attribute(String attributeName) {
            return attributes.getOrDefault(attributeName, "").strip();
        }
    }

    private final Reader in;
    private final XmlNames names;
    private char[] buffer;
    private int at;
    private int end;
    private int line = 1;
    private String mended = "";

    XmlTokenizer(Reader in, XmlNames names, int bufferChars) {
        this.in = in;
        this.names = names;
        this.buffer = new char[bufferChars];
    }

    int line() {
        return line;
    }

    /** Notes a flaw that cost nothing, as a clause such as "has a bare &amp;". */
    void mend(String clause) {
        mended = mended.isEmpty() ? clause : mended;
    }

    /** The first flaw that was mended since the last call, or an empty string. */
    String takeMended() {
        String clause = mended;
        mended = "";
        return clause;
    }

    /**
     * Appends the text up to the next tag, and returns that tag; or null at the end of the file. A comment may hold
     * whole programmes, unless it begins within an entry.
     */
    @Nullable
    Tag next(StringBuilder text, boolean inEntry) throws IOException {
        while (true) {
            text.append(decoded(take(textLength())));
            int tagLength = tagLength();
            if (tagLength > 0) {
                return tag(line, take(tagLength));
            } else if (peek(0) < 0) {
                return null;
            } else if (isAt(0, "<!--")) {
                take(find("-->", inEntry ? "</programme>" : "-->"));
                take(isAt(0, "-->") ? "-->".length() : 0);
            } else if (isAt(0, "<![CDATA[")) {
                take("<![CDATA[".length());
                text.append(take(find("]]>", "</programme>")));
                take(isAt(0, "]]>") ? "]]>".length() : 0);
            } else if (isAt(0, "<?")) {
                names.add(take(find(">", "\n") + 1).split("\\s", 2)[0]);
            } else if (isAt(0, "<!DOCTYPE") || isAt(0, "<!doctype")) {
                take(doctypeLength());
            } else {
                mend("has a bare <");
                text.append(take(1));
            }
        }
    }

    /** Drops the text or tag that {@link #next} was reading when the reader threw. */
    void abandonToken() {
        take(end - at);
    }

    /** Discards all before the next entry or the root's end. Returns false at the end of the file. */
    boolean skipToEntry() throws IOException {
        for (int next = peek(0); next >= 0; next = peek(0)) {
            if (next == '<' && (isAtWord("<programme") || isAtWord("<channel ") || isAtWord("</tv>"))) {
                return true;
            }
            line += next == '\n' ? 1 : 0;
            at++;
        }
        return false;
    }

    private boolean isAtWord(String lowerCase) throws IOException {
        return peek(lowerCase.length() - 1) >= 0
                && new String(buffer, at, lowerCase.length()).equalsIgnoreCase(lowerCase);
    }

    private int textLength() throws IOException {
        int length = 0;
        while (peek(length) >= 0) {
            char[] chars = buffer;
            for (int i = at + length, stop = end; i < stop; i++) {
                if (chars[i] == '<') {
                    return i - at;
                }
            }
            length = end - at;
        }
        return length;
    }

    /** 0 if what follows is no tag. */
    private int tagLength() throws IOException {
        int first = peek(peek(1) == '/' ? 2 : 1);
        if (first != '_' && !Character.isLetter(first)) {
            return 0;
        }
        int quote = 0;
        int previous = 0;
        for (int i = 1, next = peek(i); next >= 0 && next != '<'; next = peek(++i)) {
            if (quote != 0) {
                quote = next == quote ? 0 : quote;
            } else if (next == '>') {
                return i + 1;
            } else if (previous == '=' && (next == '"' || next == '\'')) {
                quote = next;
            }
            previous = next > ' ' ? next : previous;
        }
        return 0;
    }

    private Tag tag(int startLine, String source) throws GuideException {
        boolean opens = source.charAt(1) != '/';
        boolean empty = opens && source.endsWith("/>");
        int nameStart = opens ? 1 : 2;
        int bodyEnd = source.length() - (empty ? 2 : 1);
        int nameEnd = nameStart;
        while (nameEnd < bodyEnd && source.charAt(nameEnd) > ' ') {
            nameEnd++;
        }
        String name = source.substring(nameStart, nameEnd);
        names.add(name);
        String lowerCase = XmltvDtd.knows(name) ? name : name.toLowerCase(Locale.ROOT);
        boolean known = XmltvDtd.knows(lowerCase);
        Map<String, String> attributes = nameEnd == bodyEnd ? Map.of() : attributes(source, nameEnd, bodyEnd, known);
        return new Tag(known ? lowerCase : name, attributes, opens, empty || !opens, startLine, source);
    }

    private Map<String, String> attributes(String source, int from, int to, boolean lowerCase) throws GuideException {
        Map<String, String> attributes = new LinkedHashMap<>();
        Matcher attribute = ATTRIBUTE.matcher(source);
        for (int next = from; next < to; ) {
            if (source.charAt(next) <= ' ') {
                next++;
            } else if (attribute.region(next, to).lookingAt()) {
                String name = attribute.group(1);
                names.add(name);
                int value = attribute.start(2) >= 0 ? 2 : attribute.start(3) >= 0 ? 3 : 4;
                if (value == 4) {
                    mend("has an attribute without quotes");
                }
                attributes.putIfAbsent(
                        lowerCase ? name.toLowerCase(Locale.ROOT) : name, decoded(attribute.group(value)));
                next = attribute.end();
            } else {
                mend("has a broken attribute");
                while (next < to && source.charAt(next) > ' ') {
                    next++;
                }
            }
        }
        return attributes;
    }

    private String decoded(String raw) throws GuideException {
        if (raw.indexOf('&') < 0) {
            return raw;
        }
        StringBuilder text = new StringBuilder(raw.length());
        Matcher reference = REFERENCE.matcher(raw);
        int done = 0;
        for (int next = raw.indexOf('&'); next >= 0; next = raw.indexOf('&', done)) {
            text.append(raw, done, next);
            if (reference.region(next, raw.length()).lookingAt()) {
                text.append(reference.group(3) == null ? character(reference) : entity(reference.group(3)));
                done = reference.end();
            } else {
                mend("has a bare &");
                text.append('&');
                done = next + 1;
            }
        }
        return text.append(raw, done, raw.length()).toString();
    }

    private String entity(String name) throws GuideException {
        String own = XML_ENTITIES.get(name);
        if (own != null) {
            return own;
        }
        names.add(name);
        mend("has an entity that XML lacks");
        return Entities.isNamedEntity(name) ? Entities.getByName(name) : "&" + name + ";";
    }

    /** As in HTML, the codes from 128 to 159 are taken for those of Windows. */
    private String character(Matcher reference) {
        int code = reference.group(1) == null
                ? Integer.parseInt(reference.group(2), 16)
                : Integer.parseInt(reference.group(1));
        if (code >= 0x80 && code <= 0x9F) {
            return new String(new byte[] {(byte) code}, WINDOWS_LATIN);
        }
        if (code > Character.MAX_CODE_POINT || isControl(code)) {
            mend("has a control code");
            return "";
        }
        return Character.toString(code);
    }

    /** Its own declarations stand in brackets, and may hold anything in quotes. */
    private int doctypeLength() throws IOException {
        int quote = 0;
        boolean inBrackets = false;
        int i = 0;
        for (int next = peek(i); next >= 0 && (next != '>' || inBrackets || quote != 0); next = peek(++i)) {
            if (quote != 0) {
                quote = next == quote ? 0 : quote;
            } else if (isAt(i, "<!--")) {
                while (peek(i + 1) >= 0 && !isAt(i, "-->")) {
                    i++;
                }
            } else if (next == '"' || next == '\'') {
                quote = next;
            } else {
                inBrackets = next == '[' || (inBrackets && next != ']');
            }
        }
        return i + 1;
    }

    /** How far it is to either text, or to the end of the file. */
    private int find(String text, String other) throws IOException {
        int i = 0;
        while (peek(i) >= 0 && !isAt(i, text) && !isAt(i, other)) {
            i++;
        }
        return i;
    }

    private boolean isAt(int ahead, String text) throws IOException {
        for (int i = 0; i < text.length(); i++) {
            if (peek(ahead + i) != text.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** Takes characters that have been peeked at, and drops the control codes among them. */
    private String take(int count) {
        char[] chars = buffer;
        int from = at;
        int kept = from;
        int stop = Math.min(end, from + count);
        for (int i = from; i < stop; i++) {
            char next = chars[i];
            if (next >= ' ') {
                chars[kept++] = next;
            } else if (isControl(next)) {
                mend("has a control code");
            } else {
                line += next == '\n' ? 1 : 0;
                chars[kept++] = next;
            }
        }
        at = stop;
        return kept == from ? "" : new String(chars, from, kept - from);
    }

    private static boolean isControl(int code) {
        return code < ' ' && code != '\n' && code != '\r' && code != '\t';
    }

    /** -1 past the end. The reader limits an entry's size, and with it the buffer's. */
    private int peek(int ahead) throws IOException {
        while (at + ahead >= end) {
            if (end == buffer.length) {
                buffer = Arrays.copyOfRange(buffer, at, at + Math.max(buffer.length, 2 * (end - at)));
                end -= at;
                at = 0;
            }
            int read = in.read(buffer, end, buffer.length - end);
            if (read < 0) {
                return -1;
            }
            end += read;
        }
        return buffer[at + ahead];
    }
}
