package org.mendcast.hdhomerun.wire;

import java.util.HexFormat;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/** The eight hexadecimal digits on a device's label, of which the last is a check digit. */
public final class DeviceId {
    private static final Pattern DIGITS = Pattern.compile("\\p{XDigit}{8}");
    private static final Pattern LEGACY = Pattern.compile("(10[123]|111|12[12]|100[0-3]|120[0-2]).*");

    /** What the first, third, fifth and seventh digit are replaced with before all eight are XORed to 0. */
    private static final String SUBSTITUTES = "A5F67C1B928D43E0";

    /** A range that clients take for a current model. */
    private static final int OWN_PREFIX = 0x10F0_0000;

    private DeviceId() {}

    public static String random(RandomGenerator random) {
        int id = OWN_PREFIX | random.nextInt(0x1_0000) << 4;
        return format(id | checksum(id));
    }

    public static boolean isValid(String id) {
        return DIGITS.matcher(id).matches() && checksum(HexFormat.fromHexDigits(id)) == 0;
    }

    /** Whether the ID is from a model that may have no HTTP streams. */
    public static boolean isLegacy(String id) {
        return LEGACY.matcher(id).matches();
    }

    static String format(int id) {
        return HexFormat.of().withUpperCase().toHexDigits(id);
    }

    private static int checksum(int id) {
        int sum = 0;
        for (int shift = 0; shift < Integer.SIZE; shift += 8) {
            sum ^= (id >>> shift & 0xF) ^ HexFormat.fromHexDigit(SUBSTITUTES.charAt(id >>> (shift + 4) & 0xF));
        }
        return sum;
    }
}
