package org.mendcast.plugin.guide;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** What XMLTV's DTD allows in a programme, and the nearest that it allows to what a file has. */
final class XmltvDtd {
    private enum Content {
        EMPTY,
        TEXT,
        ELEMENTS,
        MIXED
    }

    /**
     * @param order the children that it may have
     * @param single those of them that it may have only once
     * @param attributes for each, its allowed values, or none for any
     */
    private record Rule(
            Content content, List<String> order, Set<String> single, Map<String, List<String>> attributes) {}

    private static final String ROLES =
            "director actor writer adapter producer composer editor presenter commentator guest";
    private static final Map<String, String> REQUIRED_ATTRIBUTES =
            Map.of("icon", "src", "length", "units", "review", "type");
    private static final Map<String, Rule> RULES = new HashMap<>();

    static {
        rule(
                "programme",
                Content.ELEMENTS,
                "title sub-title desc credits? date? category keyword language? orig-language? length? icon url country"
                        + " episode-num video? audio? previously-shown? premiere? last-chance? new? subtitles"
                        + " rating star-rating review image",
                "");
        rule("tv channel", Content.ELEMENTS, "", "");
        rule("title sub-title desc category keyword language orig-language country", Content.TEXT, "", "lang");
        rule("premiere last-chance display-name", Content.TEXT, "", "lang");
        rule("date present colour aspect quality stereo value", Content.TEXT, "", "");
        rule("url episode-num", Content.TEXT, "", "system");
        rule("length", Content.TEXT, "", "units=seconds|minutes|hours");
        rule("review", Content.TEXT, "", "type=text|url source reviewer lang");
        rule("image", Content.TEXT, "", "type=poster|backdrop|still|person|character size=1|2|3 orient=P|L system");
        rule("icon", Content.EMPTY, "", "src width height");
        rule("previously-shown", Content.EMPTY, "", "start channel");
        rule("new", Content.EMPTY, "", "");
        rule("credits", Content.ELEMENTS, ROLES, "");
        rule(ROLES, Content.MIXED, "image url", "");
        rule("actor", Content.MIXED, "image url", "role guest=no|yes");
        rule("video", Content.ELEMENTS, "present? colour? aspect? quality?", "");
        rule("audio", Content.ELEMENTS, "present? stereo?", "");
        rule("subtitles", Content.ELEMENTS, "language?", "type=teletext|onscreen|deaf-signed");
        rule("rating star-rating", Content.ELEMENTS, "value? icon", "system");
    }

    private XmltvDtd() {}

    static boolean knows(String name) {
        return RULES.containsKey(name);
    }

    static boolean isEmpty(String name) {
        return has(name, Content.EMPTY);
    }

    static boolean isText(String name) {
        return has(name, Content.TEXT);
    }

    /**
     * A programme's parts in order, without what the DTD forbids of its own elements. Other elements follow as they
     * are.
     */
    static List<XmlElement> conform(List<XmlElement> parts) {
        return conformChildren(ruleOf("programme"), parts);
    }

    private static List<XmlElement> conformChildren(Rule parent, List<XmlElement> children) {
        List<XmlElement> kept = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (XmlElement child : children) {
            if (!knows(child.name())) {
                kept.add(child);
            } else if (parent.order.contains(child.name())) {
                conformed(child)
                        .filter(valid -> !parent.single.contains(valid.name()) || seen.add(valid.name()))
                        .ifPresent(kept::add);
            }
        }
        kept.sort(Comparator.comparingInt(child -> {
            int place = parent.order.indexOf(child.name());
            return place < 0 ? parent.order.size() : place;
        }));
        return kept;
    }

    private static Optional<XmlElement> conformed(XmlElement element) {
        Rule rule = ruleOf(element.name());
        if (isPlainText(element, rule)) {
            return Optional.of(element);
        }
        Map<String, String> attributes = new LinkedHashMap<>();
        element.attributes().forEach((name, value) -> {
            List<String> allowed = rule.attributes.get(name);
            if (allowed != null && allowed.isEmpty()) {
                attributes.put(name, value);
            } else if (allowed != null) {
                allowed.stream().filter(value::equalsIgnoreCase).forEach(spelling -> attributes.put(name, spelling));
            }
        });
        List<XmlElement> children = conformChildren(rule, element.children());
        if (rule.order.contains("value") && element.children("value").isEmpty()) {
            if (element.text().isEmpty()) {
                return Optional.empty();
            }
            children.add(0, XmlElement.of("value", element.text()));
        }
        String required = REQUIRED_ATTRIBUTES.get(element.name());
        String text = rule.content == Content.TEXT || rule.content == Content.MIXED ? element.text() : "";
        return required == null || attributes.containsKey(required)
                ? Optional.of(new XmlElement(element.name(), attributes, text, children))
                : Optional.empty();
    }

    /** Most elements are a text with a language at most, and need no copy. */
    private static boolean isPlainText(XmlElement element, Rule rule) {
        if (rule.content != Content.TEXT
                || !element.children().isEmpty()
                || REQUIRED_ATTRIBUTES.containsKey(element.name())) {
            return false;
        }
        for (String name : element.attributes().keySet()) {
            List<String> allowed = rule.attributes.get(name);
            if (allowed == null || !allowed.isEmpty()) {
                return false;
            }
        }
        return true;
    }

    private static boolean has(String name, Content content) {
        Rule rule = RULES.get(name);
        return rule != null && rule.content == content;
    }

    private static Rule ruleOf(String name) {
        return Objects.requireNonNull(RULES.get(name));
    }

    /** In the DTD's notation, but a child with no mark may repeat. */
    private static void rule(String names, Content content, String children, String attributes) {
        Set<String> single = new HashSet<>();
        words(children).stream()
                .filter(child -> child.endsWith("?"))
                .forEach(child -> single.add(child.replace("?", "")));
        Map<String, List<String>> values = new HashMap<>();
        for (String attribute : words(attributes)) {
            List<String> parts = List.of(attribute.split("[=|]"));
            values.put(parts.get(0), parts.subList(1, parts.size()));
        }
        Rule rule = new Rule(content, words(children.replace("?", "")), single, values);
        words(names).forEach(name -> RULES.put(name, rule));
    }

    private static List<String> words(String text) {
        return text.isEmpty() ? List.of() : List.of(text.split(" "));
    }
}
