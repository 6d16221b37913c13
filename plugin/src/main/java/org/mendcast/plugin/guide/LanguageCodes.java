package org.mendcast.plugin.guide;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Broadcasts use ISO 639-2, often its bibliographic codes, which the JDK does not know. XMLTV uses two letters. */
final class LanguageCodes {
    private static final Map<String, String> TWO_LETTER_CODES = twoLetterCodes();

    private LanguageCodes() {}

    static String shortest(String code) {
        return TWO_LETTER_CODES.getOrDefault(code, code);
    }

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
