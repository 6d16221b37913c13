package org.mendcast.plugin.guide;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.mendcast.plugin.text.PlainText;

/** A channel or programme of an XMLTV file, or a part of one. */
record XmlElement(String name, Map<String, String> attributes, String text, List<XmlElement> children) {
    /** Names that begin with "xml" are reserved. */
    private static final Pattern WRITABLE_NAME = Pattern.compile("(?i)(?!xml)[a-z_][\\w.:-]*");

    private static final Set<String> COMMON_ATTRIBUTES = Set.of("lang", "system");

    static XmlElement of(String name, String text) {
        return new XmlElement(name, Map.of(), text, List.of());
    }

    /** An attribute with no value is left out. */
    static XmlElement of(String name, String attribute, String value, String text) {
        return new XmlElement(name, value.isEmpty() ? Map.of() : Map.of(attribute, value), text, List.of());
    }

    /** The elements end to end, as they are stored. */
    static String markupOf(List<XmlElement> elements) {
        StringBuilder markup = new StringBuilder();
        elements.forEach(element -> element.writeTo(markup, ""));
        return markup.toString();
    }

    String attribute(String attributeName) {
        return attributes.getOrDefault(attributeName, "").strip();
    }

    List<XmlElement> children(String childName) {
        return children.stream().filter(child -> child.name.equals(childName)).toList();
    }

    XmlElement withText(String newText) {
        return new XmlElement(name, attributes, newText, children);
    }

    /** No namespace is declared, and a prefix without one stops a server's parser, so a colon becomes a hyphen. */
    void writeTo(StringBuilder out, String afterEachElement) {
        if (!XmltvDtd.knows(name) && !WRITABLE_NAME.matcher(name).matches()) {
            return;
        }
        String written = name.replace(':', '-');
        out.append('<').append(written);
        attributes.forEach((key, value) -> {
            if (COMMON_ATTRIBUTES.contains(key)
                    || (key.indexOf(':') < 0 && WRITABLE_NAME.matcher(key).matches())) {
                out.append(' ')
                        .append(key)
                        .append("=\"")
                        .append(PlainText.xml(value))
                        .append('"');
            }
        });
        if (text.isEmpty() && children.isEmpty()) {
            out.append("/>");
        } else {
            out.append('>').append(PlainText.xml(text));
            children.forEach(child -> child.writeTo(out, afterEachElement));
            out.append("</").append(written).append('>');
        }
        out.append(afterEachElement);
    }
}
