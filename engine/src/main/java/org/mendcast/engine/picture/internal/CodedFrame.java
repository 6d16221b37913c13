package org.mendcast.engine.picture.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What was received of one frame: a frame picture, or up to two fields. Immutable. */
public final class CodedFrame<H extends SliceHeader<H>> {
    /** What its units say beyond its slices. */
    enum Trait {
        /** A decoder can start here. */
        KEY,
        /** It is shown for longer than one frame period. */
        REPEATS,
        ENDS_SEQUENCE,
        /** It holds several frames or begins within one, or uses tools that no stand-in is written for. */
        UNSUPPORTED
    }

    private final List<CodedPicture<H>> pictures;
    private final Set<Trait> traits;
    private final ParameterSets sets;
    private final ParameterSets carriedSets;

    CodedFrame(List<CodedPicture<H>> pictures, Set<Trait> traits, ParameterSets sets, ParameterSets carriedSets) {
        this.pictures = pictures;
        this.traits = traits;
        this.sets = sets;
        this.carriedSets = carriedSets;
    }

    /** Whether enough of it came to tell its place among the other frames. */
    public boolean isReadable() {
        return !pictures.isEmpty();
    }

    public boolean isKey() {
        return traits.contains(Trait.KEY);
    }

    public boolean repeats() {
        return traits.contains(Trait.REPEATS);
    }

    public boolean isUnsupported() {
        return traits.contains(Trait.UNSUPPORTED);
    }

    public boolean isWhole() {
        return isReadable()
                && !isLoneField()
                && first().isWhole()
                && pictures.get(pictures.size() - 1).isWhole();
    }

    /** The share of its area that whole slices cover. */
    public double coverage() {
        double sum = pictures.stream()
                .mapToDouble(picture ->
                        (double) picture.coveredBlocks() / picture.header().pictureBlocks())
                .sum();
        return isReadable() && header().structure() != SliceHeader.Structure.FRAME ? sum / 2 : sum;
    }

    public boolean isLoneField() {
        return pictures.size() == 1 && header().structure() != SliceHeader.Structure.FRAME;
    }

    /** Whether it begins with a field of the other parity than the given frame, which has two. */
    public boolean hasOtherFieldOrderThan(CodedFrame<H> pair) {
        return pair.pictures.size() == 2
                && header().structure() == pair.pictures.get(1).header().structure();
    }

    /** The frame that this field and the next make together; null if they do not belong together. */
    public @Nullable CodedFrame<H> pairedWith(CodedFrame<H> next) {
        return isLoneField() && next.isLoneField() && next.header().isSecondFieldOf(header())
                ? new CodedFrame<>(
                        List.of(first(), next.first()), traits, next.sets, carriedSets.with(next.carriedSets))
                : null;
    }

    /** The same frame with every slice taken for damaged. */
    public CodedFrame<H> withoutSlices() {
        return with(pictures.stream().map(CodedPicture::withoutSlices).toList());
    }

    /** This key frame with what fits of an earlier one in its gaps. */
    CodedFrame<H> patchedFrom(@Nullable CodedFrame<H> earlier) {
        if (earlier == null || isWhole()) {
            return this;
        }
        List<CodedPicture<H>> patched = new ArrayList<>(pictures);
        for (int i = 0; i < Math.min(pictures.size(), earlier.pictures.size()); i++) {
            patched.set(i, pictures.get(i).patchedFrom(earlier.pictures.get(i)));
        }
        return with(patched);
    }

    boolean endsSequence() {
        return traits.contains(Trait.ENDS_SEQUENCE);
    }

    List<CodedPicture<H>> pictures() {
        return pictures;
    }

    CodedPicture<H> first() {
        return pictures.get(0);
    }

    H header() {
        return first().header();
    }

    /** All parameter sets that the broadcast had sent by the end of this frame. */
    ParameterSets sets() {
        return sets;
    }

    ParameterSets carriedSets() {
        return carriedSets;
    }

    private CodedFrame<H> with(List<CodedPicture<H>> other) {
        return new CodedFrame<>(other, traits, sets, carriedSets);
    }
}
