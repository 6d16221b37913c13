package org.mendcast.plugin.guide;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.plugin.guide.XmlTokenizer.Tag;

/** Builds elements of tags. Channels and programmes do not nest, so a flaw reaches no further than the next of them. */
final class XmlParser {
    /** XMLTV itself goes four deep. */
    private static final int MAX_DEPTH = 16;

    private static final Set<String> HTML_BREAKS = Set.of("br", "p", "div", "li");
    private static final Set<String> HTML_STYLES = Set.of("a", "b", "i", "u", "em", "strong", "span", "font", "ul");

    /** An entry cannot be read. The message is a clause such as "has no end tag for its title". */
    static final class BrokenEntry extends Exception {
        private static final long serialVersionUID = 1L;

        BrokenEntry(String clause) {
            super(clause, null, false, false);
        }
    }

    private final XmlTokenizer tokens;
    private @Nullable Tag unread;

    XmlParser(XmlTokenizer tokens) {
        this.tokens = tokens;
    }

    /** The elements of a {@link Programme#markup}, up to any that is broken. */
    static List<XmlElement> parse(String markup) {
        XmlParser parser =
                new XmlParser(new XmlTokenizer(new StringReader(markup), new XmlNames(), markup.length() + 1));
        List<XmlElement> elements = new ArrayList<>();
        try {
            StringBuilder between = new StringBuilder();
            for (Tag tag = parser.next(between); tag != null; tag = parser.next(between)) {
                if (tag.opens()) {
                    elements.add(parser.element(tag));
                }
            }
            return elements;
        } catch (BrokenEntry | GuideException broken) {
            return elements;
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    @Nullable
    Tag next(StringBuilder text) throws IOException {
        return next(text, /* inEntry= */ false);
    }

    private @Nullable Tag nextInEntry(StringBuilder text) throws IOException {
        return next(text, /* inEntry= */ true);
    }

    private @Nullable Tag next(StringBuilder text, boolean inEntry) throws IOException {
        Tag tag = unread;
        unread = null;
        return tag == null ? tokens.next(text, inEntry) : tag;
    }

    /** Reads from a start tag to its end tag. */
    XmlElement element(Tag start) throws IOException, BrokenEntry {
        return element(start, 1);
    }

    /** Passes over what is left of an entry. Returns false if the file ends first. */
    boolean skipRest(Tag start) throws IOException {
        StringBuilder text = new StringBuilder();
        for (Tag tag = start.closes() ? null : nextInEntry(text); tag != null; tag = nextInEntry(text)) {
            if (isBoundary(tag)) {
                unread = tag.opens() || !tag.name().equals(start.name()) ? tag : null;
                return true;
            }
        }
        return start.closes();
    }

    GuideException cutShort() {
        return new GuideException("it is cut short at line " + tokens.line());
    }

    private XmlElement element(Tag start, int depth) throws IOException, BrokenEntry {
        if (depth > MAX_DEPTH) {
            throw new BrokenEntry("has elements nested more than " + MAX_DEPTH + " deep");
        }
        StringBuilder text = new StringBuilder();
        List<XmlElement> children = new ArrayList<>();
        boolean ended = start.closes() || XmltvDtd.isEmpty(start.name());
        while (!ended) {
            Tag tag = nextInEntry(text);
            if (tag == null) {
                throw cutShort();
            } else if (!tag.opens() && tag.name().equalsIgnoreCase(start.name())) {
                ended = true;
            } else if (isBoundary(tag)) {
                unread = tag;
                if (depth > 1) {
                    throw unclosed(start);
                }
                tokens.mend("has no end tag");
                ended = true;
            } else if (XmltvDtd.isText(start.name())) {
                text.append(asText(tag, start));
            } else if (tag.opens()) {
                children.add(element(tag, depth + 1));
            } else if (!XmltvDtd.isEmpty(tag.name())) {
                throw unclosed(start);
            }
        }
        return new XmlElement(start.name(), start.attributes(), text.toString().strip(), children);
    }

    /** Grabbers leave the web page's formatting in a text, and words in angle brackets. */
    private String asText(Tag tag, Tag within) throws BrokenEntry {
        String name = tag.name().toLowerCase(Locale.ROOT);
        tokens.mend("has a tag within a text");
        if (HTML_BREAKS.contains(name)) {
            return tag.opens() ? "\n" : "";
        } else if (HTML_STYLES.contains(name)) {
            return "";
        } else if (!tag.opens()) {
            throw unclosed(within);
        }
        return tag.source();
    }

    private static BrokenEntry unclosed(Tag start) {
        return new BrokenEntry("has tags that do not pair up, from line " + start.line());
    }

    /** A programme may name its channel in an element of that name, which has no id. */
    private static boolean isBoundary(Tag tag) {
        return isBoundaryName(tag.name())
                && !(tag.name().equals("channel")
                        && tag.opens()
                        && tag.attribute("id").isEmpty());
    }

    private static boolean isBoundaryName(String name) {
        return name.equals("programme") || name.equals("channel") || name.equals("tv");
    }
}
