package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitReader;
import org.mendcast.engine.es.internal.CodeUnit;

/**
 * What slice headers and stand-in slices depend on in a picture parameter set (ITU-T H.265, 7.3.2.3).
 *
 * @param tiles null without them
 */
record HevcPps(
        int id,
        int spsId,
        Set<Option> options,
        int extraHeaderBits,
        int defaultReferences0,
        int defaultReferences1,
        int initialQp,
        @Nullable Tiles tiles) {
    static final int MAX_ID = 63;

    enum Option {
        DEPENDENT_SEGMENTS,
        OUTPUT_FLAG,
        CABAC_INIT,
        SLICE_CHROMA_QP,
        WEIGHTED_P,
        WEIGHTED_B,
        TRANSQUANT_BYPASS,
        WAVEFRONTS,
        FILTER_ACROSS_SLICES,
        DEBLOCKING_OVERRIDE,
        DEBLOCKING_DISABLED,
        LIST_MODIFICATION,
        HEADER_EXTENSION,
        /** Tools beyond the Main profiles. */
        EXTENSIONS
    }

    /** @param widths of all columns but the last, in blocks; empty if they are spaced evenly, as are the heights */
    record Tiles(int columns, int rows, List<Integer> widths, List<Integer> heights) {}

    static HevcPps read(CodeUnit unit) {
        BitReader in = BitReader.ofNalUnit(unit);
        in.skip(16);
        int id = in.ue(MAX_ID);
        int spsId = in.ue(HevcSps.MAX_ID);
        Set<Option> options = new HashSet<>();
        read(in, options, Option.DEPENDENT_SEGMENTS, Option.OUTPUT_FLAG);
        int extraHeaderBits = in.bits(3);
        in.skip(1); // sign_data_hiding_enabled_flag
        read(in, options, Option.CABAC_INIT);
        int references0 = in.ue(14) + 1;
        int references1 = in.ue(14) + 1;
        int initialQp = 26 + in.se();
        in.skip(2); // constrained_intra_pred_flag, transform_skip_enabled_flag
        in.skipCodes(in.flag() ? 3 : 2); // diff_cu_qp_delta_depth, the chroma QP offsets
        read(in, options, Option.SLICE_CHROMA_QP, Option.WEIGHTED_P, Option.WEIGHTED_B, Option.TRANSQUANT_BYPASS);
        boolean tiled = in.flag();
        read(in, options, Option.WAVEFRONTS);
        Tiles tiles = tiled ? readTiles(in) : null;
        read(in, options, Option.FILTER_ACROSS_SLICES);
        if (in.flag()) {
            read(in, options, Option.DEBLOCKING_OVERRIDE, Option.DEBLOCKING_DISABLED);
            in.skipCodes(options.contains(Option.DEBLOCKING_DISABLED) ? 0 : 2);
        }
        if (in.flag()) {
            HevcSps.skipScalingLists(in);
        }
        read(in, options, Option.LIST_MODIFICATION);
        in.skipCodes(1); // log2_parallel_merge_level_minus2
        read(in, options, Option.HEADER_EXTENSION);
        if (in.flag() && in.bits(8) != 0) {
            options.add(Option.EXTENSIONS);
        }
        return new HevcPps(id, spsId, options, extraHeaderBits, references0, references1, initialQp, tiles);
    }

    boolean has(Option option) {
        return options.contains(option);
    }

    private static void read(BitReader in, Set<Option> options, Option... flags) {
        for (Option option : flags) {
            if (in.flag()) {
                options.add(option);
            }
        }
    }

    private static Tiles readTiles(BitReader in) {
        int columns = in.ue(19) + 1;
        int rows = in.ue(21) + 1;
        List<Integer> widths = new ArrayList<>();
        List<Integer> heights = new ArrayList<>();
        int sizes = in.flag() ? 0 : columns + rows - 2; // uniform_spacing_flag
        for (int i = 0; i < sizes; i++) {
            (i < columns - 1 ? widths : heights).add(in.ue(511) + 1);
        }
        in.skip(1); // loop_filter_across_tiles_enabled_flag
        return new Tiles(columns, rows, widths, heights);
    }
}
