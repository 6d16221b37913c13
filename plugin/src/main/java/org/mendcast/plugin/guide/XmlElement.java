package org.mendcast.plugin.guide;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.mendcast.plugin.text.PlainText;

/** A channel or programme of an XMLTV file, or a part of one. Names are in lower case. */
record XmlElement(String name, Map<String, String> attributes, String text, List<XmlElement> children) {
    /** XMLTV itself goes four deep. */
    private static final int MAX_DEPTH = 16;

    /** Reads from a start tag to its end tag. */
    static XmlElement read(XMLStreamReader in) throws XMLStreamException, GuideException {
        return read(in, 1);
    }

    private static XmlElement read(XMLStreamReader in, int depth) throws XMLStreamException, GuideException {
        if (depth > MAX_DEPTH) {
            throw new GuideException("its elements are nested more than " + MAX_DEPTH + " deep");
        }
        String name = in.getLocalName().toLowerCase(Locale.ROOT);
        Map<String, String> attributes = new LinkedHashMap<>();
        for (int i = 0; i < in.getAttributeCount(); i++) {
            String prefix = in.getAttributePrefix(i);
            if (prefix == null || prefix.isEmpty()) {
                attributes.put(in.getAttributeLocalName(i).toLowerCase(Locale.ROOT), in.getAttributeValue(i));
            }
        }
        StringBuilder text = new StringBuilder();
        List<XmlElement> children = new ArrayList<>();
        for (int event = in.next(); event != XMLStreamConstants.END_ELEMENT; event = in.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                children.add(read(in, depth + 1));
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                text.append(in.getTextCharacters(), in.getTextStart(), in.getTextLength());
            } else if (event == XMLStreamConstants.ENTITY_REFERENCE) {
                text.append('&').append(in.getLocalName()).append(';');
            }
        }
        return new XmlElement(name, attributes, text.toString().strip(), children);
    }

    String attribute(String attributeName) {
        return attributes.getOrDefault(attributeName, "").strip();
    }

    List<XmlElement> children(String childName) {
        return children.stream().filter(child -> child.name.equals(childName)).toList();
    }

    void writeTo(StringBuilder out) {
        out.append('<').append(name);
        attributes.forEach((key, value) -> {
            if (key.matches("[a-z][a-z-]*") && !key.startsWith("xml")) {
                out.append(' ')
                        .append(key)
                        .append("=\"")
                        .append(PlainText.xml(value))
                        .append('"');
            }
        });
        if (text.isEmpty() && children.isEmpty()) {
            out.append("/>");
            return;
        }
        out.append('>').append(PlainText.xml(text));
        children.stream().filter(child -> child.name.matches("[a-z][a-z-]*")).forEach(child -> child.writeTo(out));
        out.append("</").append(name).append('>');
    }
}
