package org.mendcast.plugin.guide;

import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import javax.xml.XMLConstants;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.text.PlainText;

/** Takes the lineup's channels out of an XMLTV file, in one pass. No DTD is read and no entity is expanded. */
public final class XmltvReader {
    /** A programme's elements in the order of the DTD. Others are dropped. */
    private static final List<String> PROGRAMME_PARTS = List.of(("title sub-title desc credits date category keyword"
                    + " language orig-language length icon url country episode-num video audio previously-shown"
                    + " premiere last-chance new live subtitles rating star-rating review image")
            .split(" ", -1));

    private final XmlCharacters characters;
    private final ChannelMatcher matcher;
    private final ImportedGuide guide;
    private String lastUndeclaredId = "";

    private XmltvReader(XmlCharacters characters, ChannelMatcher matcher) {
        this.characters = characters;
        this.matcher = matcher;
        this.guide = new ImportedGuide(matcher);
    }

    /** {@code idsByNumber} gives XMLTV ids to channels by hand; the others are matched by name and number. */
    public static ImportedGuide read(InputStream source, List<ListedChannel> lineup, Map<String, String> idsByNumber)
            throws GuideException {
        return read(source, new ChannelMatcher(lineup, idsByNumber), XmlCharacters.MAX_CHARS);
    }

    static ImportedGuide read(InputStream source, ChannelMatcher matcher, long maxChars) throws GuideException {
        try (source;
                XmlCharacters characters = new XmlCharacters(source, maxChars)) {
            return new XmltvReader(characters, matcher).readDocument();
        } catch (IOException failure) {
            throw explained(failure);
        }
    }

    private ImportedGuide readDocument() throws GuideException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory.IS_REPLACING_ENTITY_REFERENCES, false);
        factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        // The JDK counts each &amp; against these, and from 24 on allows 100,000. Sizes are limited by the reader.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        try {
            XMLStreamReader in = characters.names().watch(factory.createXMLStreamReader(characters));
            readEntries(in);
            readEnd(in);
            return guide;
        } catch (XMLStreamException failure) {
            if (failure.getNestedException() instanceof IOException cause) {
                throw explained(cause);
            }
            String where = failure.getLocation() == null ? "" : " at line " + line(failure.getLocation());
            throw new GuideException("it is cut short or is not well-formed XML" + where, failure);
        }
    }

    private void readEntries(XMLStreamReader in) throws XMLStreamException, GuideException {
        while (in.getEventType() != XMLStreamConstants.START_ELEMENT) {
            in.next();
        }
        if (!in.getLocalName().equalsIgnoreCase("tv")) {
            throw new GuideException("it is not XMLTV, which begins with <tv>");
        }
        for (int event = in.next(); event != XMLStreamConstants.END_ELEMENT; event = in.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                characters.beginEntry();
                int line = line(in.getLocation());
                XmlElement entry = XmlElement.read(in);
                if (entry.name().equals("channel")) {
                    onChannel(entry);
                } else if (entry.name().equals("programme")) {
                    onProgramme(entry, line);
                }
            }
        }
    }

    /** Stopping at the first end tag would silently lose the second of two files that were joined with cat. */
    private void readEnd(XMLStreamReader in) throws XMLStreamException, GuideException {
        int line = line(in.getLocation());
        try {
            while (in.hasNext()) {
                in.next();
            }
        } catch (XMLStreamException failure) {
            if (failure.getNestedException() instanceof IOException) {
                throw failure;
            }
            throw new GuideException(
                    "it goes on after the </tv> at line " + line + ". Join guides with tv_cat", failure);
        }
    }

    private void onChannel(XmlElement channel) {
        String id = channel.attribute("id");
        matcher.offer(
                id,
                channel.children("display-name").stream().map(XmlElement::text).toList());
        channel.children("icon").stream()
                .map(icon -> icon.attribute("src"))
                .filter(url -> matcher.isMatched(id) && url.matches("(?i)https?://.{1,2000}"))
                .findFirst()
                .ifPresent(url -> guide.setIcon(id, url));
    }

    private void onProgramme(XmlElement programme, int line) throws GuideException {
        String id = programme.attribute("channel");
        if (!matcher.isMatched(id) && !id.equals(lastUndeclaredId)) {
            lastUndeclaredId = id;
            matcher.offer(id, List.of()); // some files have no channel elements
        }
        if (!matcher.isMatched(id)) {
            return;
        }
        OptionalLong start = XmltvTime.parse(programme.attribute("start"));
        OptionalLong stop =
                programme.attribute("stop").isEmpty() ? start : XmltvTime.parse(programme.attribute("stop"));
        String title = programme.children("title").stream()
                .map(element -> PlainText.line(element.text()))
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
        if (start.isEmpty() || stop.isEmpty()) {
            guide.skip(line, "has a time that is not written like 20240311201500 +0100");
        } else if (title.isEmpty()) {
            guide.skip(line, "has no title");
        } else {
            guide.add(id, Programme.imported(start.getAsLong(), stop.getAsLong(), title, markupOf(programme)), line);
        }
    }

    private static String markupOf(XmlElement programme) {
        StringBuilder markup = new StringBuilder();
        programme.children().stream()
                .filter(part -> PROGRAMME_PARTS.contains(part.name()))
                .sorted(Comparator.comparingInt(part -> PROGRAMME_PARTS.indexOf(part.name())))
                .forEach(part -> part.writeTo(markup));
        return markup.toString();
    }

    private int line(Location location) {
        return location.getLineNumber() + characters.linesSkipped();
    }

    private static GuideException explained(IOException failure) {
        return failure instanceof GuideException explained
                ? explained
                : new GuideException("it is cut short or damaged", failure);
    }
}
