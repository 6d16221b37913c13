package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.DoublePredicate;

/** Coded frames as they leave a studio: real syntax around random bytes. Times start at zero. */
record Programme(Video video, Audio audio, List<Frame> pictures, List<Frame> sounds) {
    static final int PICTURE_TICKS = 3600;

    enum Video {
        MPEG2(0x02),
        H264(0x1B),
        HEVC(0x24);

        final int streamType;

        Video(int streamType) {
            this.streamType = streamType;
        }
    }

    /** All at 48 kHz. */
    enum Audio {
        MP2(0x03, "fffd8400", 384, 2160),
        AC3(0x81, "0b7700001040", 512, 2880),
        EAC3(0x87, "0b7700bf3485", 384, 2880),
        ADTS(0x0F, "fff14c80281ffc", 320, 1920),
        LATM(0x11, "56e13d20001190", 320, 1920);

        final int streamType;
        final byte[] header;
        final int frameBytes;
        final int frameTicks;

        Audio(int streamType, String header, int frameBytes, int frameTicks) {
            this.streamType = streamType;
            this.header = HexFormat.of().parseHex(header);
            this.frameBytes = frameBytes;
            this.frameTicks = frameTicks;
        }
    }

    /** A picture's units each begin with their start code; a sound is one unit. */
    record Frame(long decodeTicks, long presentTicks, List<byte[]> units) {
        double seconds() {
            return decodeTicks / 90_000.0;
        }

        @Override
        public String toString() {
            return seconds() + " s";
        }
    }

    static Programme of(Video video, Audio audio, int seconds, long seed) {
        Random random = new Random(seed);
        List<Frame> pictures = new ArrayList<>();
        for (long ticks = 0; ticks < seconds * 90_000L; ticks += PICTURE_TICKS) {
            int number = pictures.size();
            int bytes = number % 12 == 0 ? 12_000 : 2000 + random.nextInt(4000);
            pictures.add(new Frame(ticks, ticks + number % 3 * PICTURE_TICKS, picture(video, bytes, random)));
        }
        List<Frame> sounds = new ArrayList<>();
        for (long ticks = 0; ticks < seconds * 90_000L; ticks += audio.frameTicks) {
            sounds.add(new Frame(ticks, ticks, List.of(unit(audio.header, audio.frameBytes, random))));
        }
        return new Programme(video, audio, pictures, sounds);
    }

    /** Another programme's pictures, and perhaps its sound, for the seconds given. */
    Programme withOptOut(Programme regional, boolean alsoSound, DoublePredicate when) {
        return new Programme(
                video,
                audio,
                mixed(pictures, regional.pictures, when),
                alsoSound ? mixed(sounds, regional.sounds, when) : sounds);
    }

    /** Every frame is like the first for the seconds given, as in black and silence. */
    Programme withStill(boolean alsoPictures, DoublePredicate when) {
        return new Programme(
                video,
                audio,
                alsoPictures ? mixed(pictures, frozen(pictures), when) : pictures,
                mixed(sounds, frozen(sounds), when));
    }

    private static List<Frame> frozen(List<Frame> frames) {
        return frames.stream()
                .map(frame -> new Frame(frame.decodeTicks, frame.presentTicks, frames.get(1).units))
                .toList();
    }

    private static List<Frame> mixed(List<Frame> usual, List<Frame> other, DoublePredicate when) {
        List<Frame> frames = new ArrayList<>();
        for (int i = 0; i < usual.size(); i++) {
            frames.add((when.test(usual.get(i).seconds()) ? other : usual).get(i));
        }
        return frames;
    }

    private static List<byte[]> picture(Video video, int bytes, Random random) {
        HexFormat hex = HexFormat.of();
        return switch (video) {
            case H264 -> List.of(hex.parseHex("00000109f0"), unit(hex.parseHex("0000014188"), bytes, random));
            case HEVC -> List.of(hex.parseHex("000001460150"), unit(hex.parseHex("0000010201d0"), bytes, random));
            case MPEG2 -> {
                List<byte[]> units = new ArrayList<>(List.of(unit(hex.parseHex("00000100"), 9, random)));
                for (int row = 1; row <= 9; row++) {
                    units.add(unit(new byte[] {0, 0, 1, (byte) row}, bytes / 9, random));
                }
                yield units;
            }
        };
    }

    /** Never two zeros in a row, nor one at the end. */
    private static byte[] unit(byte[] header, int length, Random random) {
        byte[] unit = new byte[length];
        random.nextBytes(unit);
        System.arraycopy(header, 0, unit, 0, header.length);
        for (int at = header.length; at < length; at++) {
            unit[at] = unit[at] == 0 && (unit[at - 1] == 0 || at == length - 1) ? 3 : unit[at];
        }
        return unit;
    }
}
