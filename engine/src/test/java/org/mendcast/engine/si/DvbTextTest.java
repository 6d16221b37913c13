package org.mendcast.engine.si;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.mendcast.engine.si.Tables.bytes;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DvbTextTest {
    @ParameterizedTest
    @CsvSource({
        "cf43 54 20 c261 ca75 e8 a4, ČT áůŁ€",
        "3830 c220, 80´",
        "01 bfd5e0d2ebd9, Первый",
        "03 c5d1d4, ΕΡΤ",
        "05 fdfe, ış",
        "06 bf, ŋ",
        "07 a1, ก",
        "0a d0, Ŵ",
        "0b a4, €",
        "100002 a3f364bc, Łódź",
        "11 0041 e086 4e2d, A中",
        "12 c7d1, 한",
        "13 d6d0, 中",
        "15 c3a9, é",
        "86 5a4446 87 6e656f, ZDFneo",
        "1f01 4142, ''",
        "08 4142, ''",
        "1000, ''"
    })
    void readsTheTableThatTheStringSelects(String hex, String expected) {
        assertThat(decode(DvbText.STANDARD, hex)).isEqualTo(expected);
    }

    @Test
    void keepsLineBreaksInEveryWidth() {
        assertThat(List.of("41 8a 42", "11 0041 e08a 0042", "15 41 ee828a 42", "15 41 c28a 42"))
                .allSatisfy(hex -> assertThat(decode(DvbText.STANDARD, hex)).isEqualTo("A\nB"));
    }

    @Test
    void anOverrideAppliesToUnmarkedStringsUnlessItIsForced() {
        assertThat(decode(DvbText.overriding("iso-8859-7"), "c5d1d4")).isEqualTo("ΕΡΤ");
        assertThat(decode(DvbText.overriding("iso-8859-7"), "05 c5")).isEqualTo("Å");
        assertThat(decode(DvbText.overriding("iso-8859-7!"), "05 c5")).isEqualTo("Ε");
        assertThat(decode(DvbText.overriding("ISO-6937!"), "100002 c26f")).isEqualTo("ó");
        assertThatIllegalArgumentException().isThrownBy(() -> DvbText.overriding("greek please"));
    }

    @Test
    void joinsPiecesThatWereCutInsideACharacter() {
        assertThat(DvbText.STANDARD.decode(List.of(bytes("15 41 c3"), bytes(), bytes("15 a9 20"), bytes("03 c5"))))
                .isEqualTo("Aé Ε");
        assertThat(DvbText.STANDARD.decode(List.of(bytes("41 cf"), bytes("63"))))
                .isEqualTo("Ač");
    }

    @Property(seed = "1")
    void junkGivesTextWithoutControlCharacters(@ForAll byte[] first, @ForAll byte[] second) {
        assertThat(DvbText.STANDARD.decode(List.of(first, second))).doesNotContainPattern("[\\p{Cc}&&[^\\n]]");
    }

    private static String decode(DvbText text, String hex) {
        byte[] string = bytes(hex);
        return text.decode(string, 0, string.length);
    }
}
