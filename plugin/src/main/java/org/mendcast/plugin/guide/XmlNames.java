package org.mendcast.plugin.guide;

import java.util.HashSet;
import java.util.Set;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.util.StreamReaderDelegate;

/** The JDK's parser keeps every name that it meets, so a file of ever new ones would fill the heap. This refuses it. */
final class XmlNames {
    /** Of all different names together. XMLTV's own take under a thousand. */
    static final int MAX_CHARS = 1 << 16;

    private final Set<String> names = new HashSet<>();
    private final StringBuilder entity = new StringBuilder();
    private boolean inEntity;
    private int chars;

    /** Entities are taken from the text, since the parser does not report those within an attribute. */
    void onCharacter(char next) throws GuideException {
        if (next == '&') {
            entity.setLength(0);
            inEntity = true;
        } else if (inEntity && (next == ';' || next == '#' || next == '=' || next <= ' ')) {
            inEntity = false;
            if (next == ';') {
                add(entity.toString());
            }
        } else if (inEntity && entity.length() <= MAX_CHARS) {
            entity.append(next);
        }
    }

    /** The same parser, with its other names counted. */
    XMLStreamReader watch(XMLStreamReader parser) {
        return new StreamReaderDelegate(parser) {
            @Override
            public int next() throws XMLStreamException {
                int event = super.next();
                try {
                    addNamesOf(parser);
                } catch (GuideException tooMany) {
                    throw new XMLStreamException(tooMany);
                }
                return event;
            }
        };
    }

    private void addNamesOf(XMLStreamReader event) throws GuideException {
        if (event.isStartElement()) {
            add(event.getLocalName());
            for (int i = 0; i < event.getAttributeCount(); i++) {
                String prefix = event.getAttributePrefix(i);
                String name = event.getAttributeLocalName(i);
                add(prefix == null || prefix.isEmpty() ? name : prefix + ':' + name);
            }
        } else if (event.getEventType() == XMLStreamReader.PROCESSING_INSTRUCTION) {
            add(event.getPITarget());
        }
    }

    private void add(String name) throws GuideException {
        chars += names.add(name) ? name.length() : 0;
        if (chars > MAX_CHARS) {
            throw new GuideException("it has far more different tags, attributes and entities than XMLTV does");
        }
    }
}
