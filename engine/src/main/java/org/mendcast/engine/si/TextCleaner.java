package org.mendcast.engine.si;

/** Makes text from the air safe to show and to log. */
final class TextCleaner {
    private TextCleaner() {}

    /** Drops control characters other than the line feed, and space at either end. */
    static String clean(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int at = 0; at < text.length(); at++) {
            char character = text.charAt(at);
            if (character == '\t') {
                out.append(' ');
            } else if (character == '\n' || !(Character.isISOControl(character) || character == '\uFEFF')) {
                out.append(character);
            }
        }
        return out.toString().strip();
    }

    static String oneLine(String text) {
        return clean(text).replace('\n', ' ');
    }
}
