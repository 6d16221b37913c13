package org.mendcast.plugin.guide;

import java.util.HashSet;
import java.util.Set;

/** Refuses a file of ever new names, which is no guide, and whose names would be passed on to every server. */
final class XmlNames {
    /** Of all different names together. XMLTV's own take under a thousand. */
    static final int MAX_CHARS = 1 << 16;

    private final Set<String> names = new HashSet<>();
    private int chars;

    void add(String name) throws GuideException {
        chars += names.add(name) ? name.length() : 0;
        if (chars > MAX_CHARS) {
            throw new GuideException("it has far more different tags, attributes and entities than XMLTV does");
        }
    }
}
