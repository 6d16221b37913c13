package org.mendcast.engine.tuner;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TunerTextTest {
    private static final String TEXT = "One\r\n\r\nДача";

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE"})
    void unicodeNeedsNoGuess(String charset) {
        byte[] saved = TEXT.getBytes(Charset.forName(charset));

        assertThat(TunerText.decode(saved)).isEqualTo(TEXT);
        assertThat(TunerText.firstGuessedLine(saved)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"windows-1251", "ISO-8859-5", "GBK"})
    void aCodePageIsNoticedAtItsFirstLetter(String charset) {
        assertThat(TunerText.firstGuessedLine(TEXT.getBytes(Charset.forName(charset))))
                .hasValue(3);
    }
}
