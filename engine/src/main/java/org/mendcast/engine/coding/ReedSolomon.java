package org.mendcast.engine.coding;

import java.util.Arrays;
import java.util.Objects;

/**
 * A systematic Cauchy Reed-Solomon erasure code over GF(256): any k of the k sources and their shares give all the
 * sources. A share depends only on the sources and its index, so helpers make theirs without hearing of each other.
 *
 * <p>Share s is the sum over sources j of source j divided by ((64 + s) xor j). The code fills erasures and detects
 * nothing: one wrong input spoils every source that is solved for, so check the result against a fingerprint.
 */
public final class ReedSolomon {
    static final int MAX_SOURCES = 64;
    static final int SHARE_INDEXES = 256 - MAX_SOURCES;

    private ReedSolomon() {}

    /** Writes one share of the first {@code k} sources, each {@code length} bytes long, to {@code out}. */
    public static void encode(
            byte[][] sources, int[] sourceOffsets, int k, int length, int shareIndex, byte[] out, int outOffset) {
        checkSourceCount(k);
        Objects.checkIndex(shareIndex, SHARE_INDEXES);
        Arrays.fill(out, outOffset, outOffset + length, (byte) 0);
        for (int j = 0; j < k; j++) {
            GaloisField.addMultiple(coefficient(shareIndex, j), sources[j], sourceOffsets[j], out, outOffset, length);
        }
    }

    private static int coefficient(int shareIndex, int sourceIndex) {
        return GaloisField.inverse((MAX_SOURCES + shareIndex) ^ sourceIndex);
    }

    private static void checkSourceCount(int k) {
        if (k < 1 || k > MAX_SOURCES) {
            throw new IllegalArgumentException("A code word has 1 to " + MAX_SOURCES + " sources, not " + k);
        }
    }

    /** Gathers sources and shares of one code word in any order. It copies what it is given, and keeps at most k. */
    public static final class Decoder {
        private final int k;
        private final int length;
        private final byte[][] sources;
        private final byte[][] shares;
        private final int[] shareIndexes;
        private long knownSources;
        private int shareCount;

        public Decoder(int k, int length) {
            checkSourceCount(k);
            this.k = k;
            this.length = length;
            sources = new byte[k][];
            shares = new byte[k][];
            shareIndexes = new int[k];
        }

        /** Returns whether the source was news: neither a repeat nor surplus. */
        public boolean addSource(int sourceIndex, byte[] bytes, int offset) {
            if (hasSource(sourceIndex) || isComplete()) {
                return false;
            }
            sources[sourceIndex] = copy(bytes, offset);
            knownSources |= 1L << sourceIndex;
            solveIfComplete();
            return true;
        }

        /** Returns whether the share was news: neither a repeat nor surplus. */
        public boolean addShare(int shareIndex, byte[] bytes, int offset) {
            Objects.checkIndex(shareIndex, SHARE_INDEXES);
            if (isComplete() || Arrays.stream(shareIndexes, 0, shareCount).anyMatch(held -> held == shareIndex)) {
                return false;
            }
            shares[shareCount] = copy(bytes, offset);
            shareIndexes[shareCount++] = shareIndex;
            solveIfComplete();
            return true;
        }

        /** How many more sources or shares it takes. */
        public int needed() {
            return k - Long.bitCount(knownSources) - shareCount;
        }

        public boolean isComplete() {
            return needed() == 0;
        }

        /** Whether this source was given or has been solved for. */
        boolean hasSource(int sourceIndex) {
            return (knownSources >>> Objects.checkIndex(sourceIndex, k) & 1) != 0;
        }

        /** The decoder's own array, which it never changes again. */
        public byte[] source(int sourceIndex) {
            if (!hasSource(sourceIndex)) {
                throw new IllegalStateException("Source " + sourceIndex + " takes " + needed() + " more shares");
            }
            return sources[sourceIndex];
        }

        private byte[] copy(byte[] bytes, int offset) {
            Objects.checkFromIndexSize(offset, length, bytes.length);
            return Arrays.copyOfRange(bytes, offset, offset + length);
        }

        private void solveIfComplete() {
            if (!isComplete()) {
                return;
            }
            byte[][] matrix = new byte[shareCount][shareCount];
            int[] missing = new int[shareCount];
            int column = 0;
            for (int j = 0; j < k; j++) {
                for (int row = 0; row < shareCount; row++) {
                    int coefficient = coefficient(shareIndexes[row], j);
                    if (hasSource(j)) {
                        GaloisField.addMultiple(coefficient, sources[j], 0, shares[row], 0, length);
                    } else {
                        matrix[row][column] = (byte) coefficient;
                    }
                }
                if (!hasSource(j)) {
                    missing[column++] = j;
                }
            }
            eliminate(matrix);
            for (int row = 0; row < shareCount; row++) {
                sources[missing[row]] = shares[row];
                knownSources |= 1L << missing[row];
            }
            shareCount = 0;
        }

        /** Gauss-Jordan. Every leading minor of a Cauchy matrix is non-zero, so no pivot is, and no rows swap. */
        private void eliminate(byte[][] matrix) {
            for (int pivot = 0; pivot < shareCount; pivot++) {
                int inverse = GaloisField.inverse(matrix[pivot][pivot] & 0xFF);
                GaloisField.scale(inverse, matrix[pivot]);
                GaloisField.scale(inverse, shares[pivot]);
                for (int row = 0; row < shareCount; row++) {
                    if (row != pivot) {
                        int factor = matrix[row][pivot] & 0xFF;
                        GaloisField.addMultiple(factor, matrix[pivot], 0, matrix[row], 0, shareCount);
                        GaloisField.addMultiple(factor, shares[pivot], 0, shares[row], 0, length);
                    }
                }
            }
        }
    }
}
