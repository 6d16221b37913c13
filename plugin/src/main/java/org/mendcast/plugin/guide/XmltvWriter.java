package org.mendcast.plugin.guide;

import static org.mendcast.plugin.text.PlainText.xml;

import java.util.List;
import java.util.function.Function;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.face.TunerFace;

/**
 * Writes XMLTV in pieces, so that no more than one channel's programmes are ever in memory. A channel's id is its
 * number, by which a server maps the guide to the tuner unaided. A line break follows each element, because
 * Jellyfin's parser skips one that directly follows {@code language} or {@code url}.
 */
public final class XmltvWriter {
    public static final String TAIL = "</tv>\n";

    private static final long PLACEHOLDER_SECONDS = 3600;
    /** As far as Jellyfin looks ahead unless it is told otherwise. */
    private static final int PLACEHOLDERS = 7 * 24 + 1;

    private XmltvWriter() {}

    /** The document up to its first programme. */
    public static String head(List<ListedChannel> channels, Function<ListedChannel, String> iconUrls) {
        return head(channels, iconUrls, channel -> "");
    }

    /** The same, with each channel's {@link Listing#channelMarkup}. */
    public static String head(
            List<ListedChannel> channels,
            Function<ListedChannel, String> iconUrls,
            Function<ListedChannel, String> markup) {
        StringBuilder out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")
                .append("<!DOCTYPE tv SYSTEM \"xmltv.dtd\">\n<tv generator-info-name=\"Mendcast\">\n");
        for (ListedChannel channel : channels) {
            String iconUrl = iconUrls.apply(channel);
            out.append("<channel id=\"" + xml(channel.number()) + "\">");
            XmlElement.of("display-name", TunerFace.nameOf(channel)).writeTo(out, "\n");
            XmlElement.of("display-name", channel.number()).writeTo(out, "\n");
            if (!iconUrl.isEmpty()) {
                XmlElement.of("icon", "src", iconUrl, "").writeTo(out, "\n");
            }
            XmlParser.parse(markup.apply(channel)).forEach(part -> part.writeTo(out, "\n"));
            out.append("</channel>\n");
        }
        return out.toString();
    }

    /** Each programme gets the categories, the episode number and the identity that a server needs to record it. */
    public static String programmes(ListedChannel channel, Schedule schedule) {
        StringBuilder out = new StringBuilder();
        List<Programme> listing = schedule.listing();
        ListingAnnotator annotator = new ListingAnnotator(listing);
        for (Programme programme : listing) {
            write(out, channel, programme.start(), programme.stop(), annotator.annotate(programme));
        }
        return out.toString();
    }

    /**
     * A week of programmes that begin on the hour, for a channel with no guide: a server records only programmes.
     *
     * @param notBeforeSeconds the end of its last real programme
     */
    public static String placeholders(ListedChannel channel, long notBeforeSeconds, long nowSeconds) {
        StringBuilder out = new StringBuilder();
        List<XmlElement> parts = List.of(
                XmlElement.of("title", TunerFace.nameOf(channel)),
                XmlElement.of("desc", "lang", "en", "This channel has no guide. Record the hours that you want."));
        long start = nowSeconds - Math.floorMod(nowSeconds, PLACEHOLDER_SECONDS);
        for (int i = 0; i < PLACEHOLDERS; i++, start += PLACEHOLDER_SECONDS) {
            write(out, channel, Math.max(start, notBeforeSeconds), start + PLACEHOLDER_SECONDS, parts);
        }
        return out.toString();
    }

    private static void write(StringBuilder out, ListedChannel channel, long start, long stop, List<XmlElement> parts) {
        out.append("<programme start=\"" + XmltvTime.format(start) + "\" stop=\"" + XmltvTime.format(stop)
                + "\" channel=\"" + xml(channel.number()) + "\">");
        parts.forEach(part -> part.writeTo(out, "\n"));
        out.append("</programme>\n");
    }
}
