package org.mendcast.bridge.problem;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What is wrong now, one sentence a subject. A problem is logged when it appears or changes, not each time it recurs.
 */
public final class Problems {
    private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

    private final Map<String, String> bySubject = new LinkedHashMap<>();

    /** Subjects come from the program and its settings, such as a file's name, and never from a request. */
    public synchronized void report(String subject, String sentence) {
        if (!sentence.equals(bySubject.put(subject, sentence))) {
            LOG.warn("{}", sentence);
        }
    }

    public synchronized void clear(String subject) {
        bySubject.remove(subject);
    }

    public synchronized List<String> all() {
        return List.copyOf(bySubject.values());
    }
}
