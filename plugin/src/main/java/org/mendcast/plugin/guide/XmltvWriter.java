package org.mendcast.plugin.guide;

import static org.mendcast.plugin.text.PlainText.xml;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.face.TunerFace;

/**
 * Writes XMLTV in pieces, so that no more than one channel's programmes are ever in memory. A channel's id is its
 * number, by which a server maps the guide to the tuner unaided.
 */
public final class XmltvWriter {
    public static final String TAIL = "</tv>\n";

    private static final Map<String, String> TWO_LETTER_CODES = twoLetterCodes();

    private XmltvWriter() {}

    /** The document up to its first programme. */
    public static String head(List<ListedChannel> channels, Function<ListedChannel, String> iconUrls) {
        StringBuilder out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")
                .append("<!DOCTYPE tv SYSTEM \"xmltv.dtd\">\n<tv generator-info-name=\"Mendcast\">\n");
        for (ListedChannel channel : channels) {
            String iconUrl = iconUrls.apply(channel);
            out.append("<channel id=\"" + xml(channel.number()) + "\">")
                    .append(element("display-name", "", TunerFace.nameOf(channel)))
                    .append(element("display-name", "", channel.number()))
                    .append(iconUrl.isEmpty() ? "" : "<icon src=\"" + xml(iconUrl) + "\"/>")
                    .append("</channel>\n");
        }
        return out.toString();
    }

    public static String programmes(ListedChannel channel, Schedule schedule) {
        StringBuilder out = new StringBuilder();
        for (Programme programme : schedule.listing()) {
            out.append("<programme start=\"" + XmltvTime.format(programme.start()) + "\" stop=\""
                    + XmltvTime.format(programme.stop()) + "\" channel=\"" + xml(channel.number()) + "\">");
            if (!programme.imported()) {
                String language = TWO_LETTER_CODES.getOrDefault(programme.language(), programme.language());
                out.append(element("title", language, programme.title()))
                        .append(element("sub-title", language, programme.subtitle()))
                        .append(element("desc", language, programme.description()));
            }
            out.append(programme.markup()).append("</programme>\n");
        }
        return out.toString();
    }

    private static String element(String name, String language, String text) {
        String attribute = language.isEmpty() ? "" : " lang=\"" + xml(language) + "\"";
        return text.isEmpty() ? "" : "<" + name + attribute + ">" + xml(text) + "</" + name + ">";
    }

    /** Broadcasts use ISO 639-2, often its bibliographic codes, which the JDK does not know. */
    private static Map<String, String> twoLetterCodes() {
        Map<String, String> codes = new HashMap<>();
        for (String code : Locale.getISOLanguages()) {
            Locale locale = Locale.forLanguageTag(code);
            codes.put(locale.getISO3Language(), locale.getLanguage());
        }
        String bibliographic = "alb:sq arm:hy baq:eu bur:my chi:zh cze:cs dut:nl fre:fr geo:ka ger:de gre:el ice:is"
                + " mac:mk mao:mi may:ms per:fa rum:ro slo:sk tib:bo wel:cy";
        for (String pair : bibliographic.split(" ", -1)) {
            codes.put(pair.substring(0, 3), pair.substring(4));
        }
        return Map.copyOf(codes);
    }
}
