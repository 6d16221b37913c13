package org.mendcast.plugin.text;

/** Removes what a document cannot hold, and escapes what it would take for markup. */
public final class PlainText {
    private PlainText() {}

    /** The text on one line, without control characters. */
    public static String line(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().filter(PlainText::isPrintable).forEach(c -> out.appendCodePoint(isBreak(c) ? ' ' : c));
        return out.toString().strip();
    }

    /** The text as XML character data or a double-quoted attribute value. */
    public static String xml(String text) {
        int at = plainUntil(text, 0);
        if (at == text.length()) {
            return text;
        }
        StringBuilder out = new StringBuilder(text.length() + 16).append(text.substring(0, at));
        while (at < text.length()) {
            int c = text.codePointAt(at);
            switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '"' -> out.append("&quot;");
                default -> {
                    if (isPrintable(c)) {
                        out.appendCodePoint(c);
                    }
                }
            }
            int from = at + Character.charCount(c);
            at = plainUntil(text, from);
            out.append(text.substring(from, at));
        }
        return out.toString();
    }

    /** The end of the run of characters that XML surely holds as they are. */
    private static int plainUntil(String text, int from) {
        for (int at = from, end = text.length(); at < end; at++) {
            char c = text.charAt(at);
            boolean plain = c < 0x7F
                    ? c > '>' || c == '\n' || (c >= ' ' && c != '&' && c != '<' && c != '>' && c != '"')
                    : c >= 0xA0 && c < Character.MIN_SURROGATE;
            if (!plain) {
                return at;
            }
        }
        return text.length();
    }

    private static boolean isBreak(int c) {
        return c == '\n' || c == '\r' || c == '\t' || c == 0x2028 || c == 0x2029;
    }

    private static boolean isPrintable(int c) {
        return (c >= ' ' && c < 0x7F)
                || isBreak(c)
                || !(Character.isISOControl(c)
                        || Character.getType(c) == Character.SURROGATE
                        || c == 0xFFFE
                        || c == 0xFFFF);
    }
}
