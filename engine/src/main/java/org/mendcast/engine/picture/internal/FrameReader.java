package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.es.internal.BitstreamException;
import org.mendcast.engine.es.internal.CodeUnit;
import org.mendcast.engine.es.internal.Codec;
import org.mendcast.engine.es.internal.VideoUnit;

/**
 * Sorts the units of one PES packet into pictures, and finds the slices that are whole.
 *
 * <p>A slice does not say where it ends. It counts as whole if no byte is missing up to the next start code, and what
 * follows tells its last block: the header of the next slice, or the end of the picture. A loss that no counter shows
 * gives itself away when the next slice begins in an impossible place, or belongs to another picture.
 */
public abstract class FrameReader<H extends SliceHeader<H>> {
    private final Codec codec;
    private final List<CodedPicture<H>> pictures = new ArrayList<>();
    private final List<CodeUnit> prefix = new ArrayList<>();
    private Set<CodedFrame.Trait> traits = new HashSet<>();
    private ParameterSets sets = ParameterSets.NONE;
    private ParameterSets carriedSets = ParameterSets.NONE;
    private @Nullable Slice<H> open;
    private int latestFirstBlock;

    FrameReader(Codec codec) {
        this.codec = codec;
    }

    /**
     * @param startsLost how many later frames may have begun within this packet's holes
     * @param aligned the payload begins with a start code, or its beginning is missing
     */
    public final CodedFrame<H> read(List<CodeUnit> units, int startsLost, boolean aligned) {
        begin();
        List<CodedPicture<H>> beforeLoss = null;
        int unexplained = startsLost;
        for (CodeUnit unit : units) {
            if (unit.afterLoss()) {
                open = null;
                beforeLoss = beforeLoss == null ? snapshot() : beforeLoss;
                onLoss();
            }
            if (!accept(unit, beforeLoss == null)) {
                unexplained--;
                break;
            }
        }
        closeSlice();
        List<CodedPicture<H>> kept = unexplained > 0 && beforeLoss != null ? beforeLoss : snapshot();
        if (!kept.isEmpty() && !aligned) {
            note(CodedFrame.Trait.UNSUPPORTED);
        }
        if (kept.isEmpty() || !isIntra(kept.get(0))) {
            traits.remove(CodedFrame.Trait.KEY);
        }
        return new CodedFrame<>(kept, traits, sets, carriedSets);
    }

    /** Reads a slice's header, or throws {@link BitstreamException}. The unit may be cut short. */
    abstract H readSlice(CodeUnit unit);

    /** Reads any other unit, which is whole. */
    abstract void readOther(CodeUnit unit);

    /** What was read before does not apply to the units that follow a frame's start. */
    void onFrame() {}

    /** The same for the units that follow a hole. */
    void onLoss() {}

    final void note(CodedFrame.Trait trait) {
        traits.add(trait);
    }

    /** A syntax that is legal, and that stand-ins are not written for. */
    final void requireSupported(boolean supported) {
        if (!supported) {
            note(CodedFrame.Trait.UNSUPPORTED);
            throw new BitstreamException("unsupported");
        }
    }

    /** Returns whether it takes the place of a different one. An SPS that does so voids every PPS. */
    final boolean addParameterSet(ParameterSets set) {
        boolean replaces = sets.isContradictedBy(set);
        sets = sets.with(set);
        carriedSets = carriedSets.with(set);
        return replaces;
    }

    final void dropParameterSetsFrom(int nalType) {
        sets = sets.below(nalType);
    }

    private void begin() {
        pictures.clear();
        prefix.clear();
        traits = new HashSet<>();
        carriedSets = ParameterSets.NONE;
        open = null;
        onFrame();
    }

    /** Returns false at a slice of another frame. */
    private boolean accept(CodeUnit unit, boolean unbroken) {
        try {
            if (VideoUnit.isSlice(codec, unit.header())) {
                return addSlice(readSlice(unit), unit, unbroken);
            }
            closeSlice();
            if (unit.whole()) {
                readOther(unit);
                prefix.add(unit);
            }
        } catch (BitstreamException unreadable) {
            open = null;
        }
        return true;
    }

    private boolean addSlice(H header, CodeUnit unit, boolean unbroken) {
        int first = header.firstBlock();
        H current =
                pictures.isEmpty() ? null : pictures.get(pictures.size() - 1).header();
        if (current != null && header.isOfSamePicture(current) && first > latestFirstBlock) {
            if (open != null && first <= open.endBlock()) {
                open = new Slice<>(open.header(), open.unit(), first);
                closeSlice();
            }
        } else if (current == null || (pictures.size() == 1 && header.isSecondFieldOf(current))) {
            open = first == 0 ? open : null;
            closeSlice();
            pictures.add(new CodedPicture<>(header, List.copyOf(prefix), new ArrayList<>()));
        } else {
            if (first == 0 && unbroken) {
                note(CodedFrame.Trait.UNSUPPORTED);
            }
            open = null;
            return false;
        }
        prefix.clear();
        latestFirstBlock = first;
        open = unit.whole() ? new Slice<>(header, unit, header.blockLimit()) : null;
        return true;
    }

    /** With no slice after it, a slice must be the picture's last. */
    private void closeSlice() {
        if (open != null) {
            pictures.get(pictures.size() - 1).slices().add(open);
            open = null;
        }
    }

    private List<CodedPicture<H>> snapshot() {
        List<CodedPicture<H>> copy = new ArrayList<>(pictures.size());
        pictures.forEach(
                each -> copy.add(new CodedPicture<>(each.header(), each.prefix(), List.copyOf(each.slices()))));
        return copy;
    }

    private boolean isIntra(CodedPicture<H> picture) {
        return picture.header().isIntra()
                && picture.slices().stream().allMatch(slice -> slice.header().isIntra());
    }
}
