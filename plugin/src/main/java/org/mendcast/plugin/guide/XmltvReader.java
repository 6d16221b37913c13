package org.mendcast.plugin.guide;

import java.io.IOException;
import java.io.InputStream;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.guide.XmlCharacters.OversizeEntry;
import org.mendcast.plugin.guide.XmlParser.BrokenEntry;
import org.mendcast.plugin.guide.XmlTokenizer.Tag;
import org.mendcast.plugin.guide.internal.ChannelMatcher;
import org.mendcast.plugin.guide.internal.WantedChannel;
import org.mendcast.plugin.text.PlainText;

/**
 * Takes the lineup's channels out of an XMLTV file, in one pass. No DTD is read and no entity that it declares is
 * expanded. A flaw costs at most the entry that has it, even one that is past a limit. A file that is cut
 * short is refused: its missing programmes would cost their timers, where the last good guide still has them.
 */
public final class XmltvReader {
    private static final int BUFFER_CHARS = 16 * 1024;
    private static final String NOT_XMLTV = "it is not XMLTV, which begins with <tv>";

    private final XmlCharacters characters;
    private final XmlTokenizer tokens;
    private final XmlParser parser;
    private final ChannelMatcher matcher;
    private final ImportedGuide guide;
    private final Optional<ZoneId> zone;

    private XmltvReader(InputStream document, XmlNames names, ImportedGuide guide, Optional<ZoneId> zone)
            throws IOException {
        this.characters = new XmlCharacters(document);
        this.tokens = new XmlTokenizer(characters, names, BUFFER_CHARS);
        this.parser = new XmlParser(tokens);
        this.matcher = guide.matcher();
        this.guide = guide;
        this.zone = zone;
    }

    /** {@code idsByNumber} gives XMLTV ids to channels by hand; the others are matched by name and number. */
    public static ImportedGuide read(InputStream source, List<ListedChannel> lineup, Map<String, String> idsByNumber)
            throws GuideException {
        List<WantedChannel> wanted = lineup.stream()
                .map(channel -> new WantedChannel(
                        channel.number(),
                        List.of(channel.name()),
                        Set.of(channel.number()),
                        idsByNumber.getOrDefault(channel.number(), "")))
                .toList();
        return read(source, new ChannelMatcher(wanted), Optional.empty());
    }

    /** Tells the matcher of the file's channels. Times with no offset are in {@code zone}, or else in UTC. */
    public static ImportedGuide read(InputStream source, ChannelMatcher matcher, Optional<ZoneId> zone)
            throws GuideException {
        return read(source, matcher, zone, XmltvArchive.MAX_BYTES);
    }

    static ImportedGuide read(InputStream source, ChannelMatcher matcher, Optional<ZoneId> zone, long maxBytes)
            throws GuideException {
        ImportedGuide guide = new ImportedGuide(matcher);
        XmlNames names = new XmlNames();
        try (source) {
            XmltvArchive.readAll(
                    source, maxBytes, document -> new XmltvReader(document, names, guide, zone).readDocument());
            return guide;
        } catch (GuideException explained) {
            throw explained;
        } catch (OversizeEntry beforeTheRoot) {
            throw new GuideException(NOT_XMLTV, beforeTheRoot);
        } catch (IOException failure) {
            throw new GuideException("it is cut short or damaged", failure);
        }
    }

    /** Files that were joined with cat have several roots. */
    private void readDocument() throws IOException {
        StringBuilder stray = new StringBuilder();
        Tag tag = parser.next(stray);
        if (tag == null || !tag.name().equals("tv")) {
            throw new GuideException(tag == null && stray.toString().isBlank() ? "it is empty" : NOT_XMLTV);
        }
        boolean open = false;
        for (; tag != null; tag = nextTag(stray)) {
            characters.beginEntry();
            if (!stray.toString().isBlank()) {
                guide.noteFlaw(tag.line(), "follows stray text");
            }
            stray.setLength(0);
            if (tag.name().equals("tv")) {
                open = !tag.closes();
            } else if (tag.opens()) {
                readEntry(tag);
            } else if (tag.name().equals("programme")) {
                guide.skip(tag.line(), "ends there, and has a broken start tag");
            }
            tokens.takeMended();
        }
        if (open) {
            throw parser.cutShort();
        }
    }

    private @Nullable Tag nextTag(StringBuilder stray) throws IOException {
        while (true) {
            try {
                return parser.next(stray);
            } catch (OversizeEntry oversize) {
                stray.setLength(0);
                guide.noteFlaw(tokens.line(), OversizeEntry.CLAUSE);
                skipOversize();
            }
        }
    }

    private void skipOversize() throws IOException {
        tokens.abandonToken();
        while (true) {
            characters.beginEntry();
            try {
                if (tokens.skipToEntry()) {
                    characters.beginEntry();
                    return;
                }
                throw new GuideException("one of its entries " + OversizeEntry.CLAUSE + ", and it is cut short there");
            } catch (OversizeEntry stillMore) {
                tokens.takeMended();
            }
        }
    }

    private void readEntry(Tag start) throws IOException {
        boolean isProgramme = start.name().equals("programme");
        String id = start.attribute(isProgramme ? "channel" : "id");
        if (isProgramme && id.isEmpty()) {
            guide.skip(start.line(), "names no channel");
        }
        boolean isWantedProgramme = isProgramme && !id.isEmpty() && matcher.onProgramme(id);
        String fault = "";
        try {
            if (isProgramme && !isWantedProgramme) {
                parser.skipRest(start);
            } else {
                fault = takeEntry(start, id);
            }
        } catch (OversizeEntry oversize) {
            skipOversize();
            fault = OversizeEntry.CLAUSE;
        }
        if (!fault.isEmpty() && isWantedProgramme) {
            guide.skip(start.line(), fault);
        } else if (!fault.isEmpty()) {
            guide.noteFlaw(start.line(), fault);
        }
    }

    /** Returns why it cannot be parsed, or an empty string. */
    private String takeEntry(Tag start, String id) throws IOException {
        try {
            XmlElement entry = parser.element(start);
            if (entry.name().equals("programme")) {
                onProgramme(id, entry, start.line());
            } else if (entry.name().equals("channel") && !id.isEmpty()) {
                onChannel(id, entry, start.line());
            }
            String mended = tokens.takeMended();
            if (!mended.isEmpty()) {
                guide.noteFlaw(start.line(), mended);
            }
            return "";
        } catch (BrokenEntry broken) {
            if (!parser.skipRest(start)) {
                throw new GuideException(parser.cutShort().getMessage() + ", in an entry that " + broken.getMessage());
            }
            return String.valueOf(broken.getMessage());
        }
    }

    /** SiliconDust and others give the number in an element of their own, which would contradict ours if passed on. */
    private void onChannel(String id, XmlElement channel, int line) {
        List<String> labels = Stream.concat(channel.children("display-name").stream(), channel.children("lcn").stream())
                .map(label -> PlainText.line(label.text()))
                .toList();
        if (matcher.onChannel(id, labels)) {
            channel.children("icon").stream()
                    .map(icon -> icon.attribute("src"))
                    .filter(url -> url.matches("(?i)https?://.{1,2000}"))
                    .findFirst()
                    .ifPresent(url -> guide.setIcon(id, url));
            List<XmlElement> others = channel.children().stream()
                    .filter(part -> !XmltvDtd.knows(part.name()) && !part.name().equalsIgnoreCase("lcn"))
                    .toList();
            guide.setChannelMarkup(id, XmlElement.markupOf(others), line);
        }
    }

    private void onProgramme(String id, XmlElement programme, int line) throws GuideException {
        OptionalLong start = XmltvTime.parse(programme.attribute("start"), zone);
        OptionalLong stop = XmltvTime.parse(programme.attribute("stop"), zone);
        List<XmlElement> parts = XmltvDtd.conform(programme.children().stream()
                .filter(part -> !part.name().equals("title")
                        || !PlainText.line(part.text()).isEmpty())
                .toList());
        if (start.isEmpty()) {
            guide.skip(line, XmltvTime.faultOf(programme.attribute("start")));
        } else if (parts.isEmpty() || !parts.get(0).name().equals("title")) {
            guide.skip(line, "has no title");
        } else {
            if (stop.isEmpty() && !programme.attribute("stop").isEmpty()) {
                tokens.mend("has a stop time that cannot be read");
            }
            String title = PlainText.line(parts.get(0).text());
            long begins = start.getAsLong();
            guide.add(id, Programme.imported(begins, stop.orElse(begins), title, XmlElement.markupOf(parts)), line);
        }
    }
}
