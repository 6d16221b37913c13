package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.Alignment.Region;
import org.mendcast.engine.frames.Ballot.Verdict;
import org.mendcast.engine.frames.Message.Data;
import org.mendcast.engine.frames.Message.Fetch;
import org.mendcast.engine.frames.Message.Reply;

/**
 * Fetches the content of one verdict. The household's own bytes on both sides of a hole are put in first, so only the
 * lost ones travel; if the chunks' hashes then fail, those bytes are fetched too. A helper that does not deliver is
 * followed by the next one that voted alike.
 */
final class Download {
    /** About 50 kB on the way keep a fast line busy, and fit the queue of a slow one. */
    private static final int MAX_PIECES_IN_FLIGHT = 48;

    private static final int MAX_ASKS = 5;

    /** Padding up to this long is fetched with the content around it, which is cheaper than asking twice. */
    private static final int MAX_BRIDGED_BYTES = 64;

    /** One datagram's worth. */
    private static final class Piece {
        final Helper.Source source;
        final long position;
        final int offset;
        int length;
        int asks;
        long askedNanos;

        Piece(Helper.Source source, long position, int offset) {
            this.source = source;
            this.position = position;
            this.offset = offset;
        }

        /** Whether this byte of that stream lies as far from the piece's start as the offset does. */
        boolean isInLine(Helper.Source otherSource, long otherPosition, int otherOffset) {
            return source == otherSource && otherPosition - position == otherOffset - offset;
        }
    }

    final Verdict verdict;
    final Passage ours;
    private final Tally tally;
    private final ArrayDeque<Region> versions;
    private final ArrayDeque<Piece> unasked = new ArrayDeque<>();
    private final List<Piece> inFlight = new ArrayList<>();
    private final int id;
    private @Nullable Passage theirs;
    private boolean guessing;
    private boolean over;
    private long progressNanos;
    private long latestAnsweredAskNanos;

    Download(Window window, Verdict verdict, int id, Tally tally, long nowNanos) {
        this.verdict = verdict;
        this.ours = new Passage(window.entries.subList(verdict.left(), verdict.right()), null);
        this.id = id;
        this.tally = tally;
        this.versions = new ArrayDeque<>(verdict.versions());
        progressNanos = nowNanos;
        latestAnsweredAskNanos = nowNanos;
        begin(verdict.damage() == Ballot.Damage.HOLES);
    }

    boolean isOver() {
        return over;
    }

    /** What the helpers have, checked against their listings; null if it could not be had. */
    @Nullable
    Passage result() {
        return over ? theirs : null;
    }

    void advance(long nowNanos) {
        while (!over && unasked.isEmpty() && inFlight.isEmpty()) {
            check();
        }
        List<Piece> due = new ArrayList<>();
        for (Piece piece : inFlight) {
            // A piece may just be queueing behind others, unless a later one has overtaken it or nothing comes at all.
            long timeoutNanos = piece.source.helper.timeoutNanos();
            if (nowNanos - piece.askedNanos >= timeoutNanos
                    && (latestAnsweredAskNanos - piece.askedNanos > 0 || nowNanos - progressNanos >= timeoutNanos)) {
                due.add(piece);
            }
        }
        if (due.stream().anyMatch(piece -> piece.asks >= (versions.size() > 1 ? MAX_ASKS / 2 : MAX_ASKS))) {
            nextVersion();
            return;
        }
        if (inFlight.size() <= MAX_PIECES_IN_FLIGHT / 2) {
            while (!unasked.isEmpty() && inFlight.size() < MAX_PIECES_IN_FLIGHT) {
                inFlight.add(unasked.getFirst());
                due.add(unasked.removeFirst());
            }
        }
        ask(due, nowNanos);
    }

    void onReply(Helper from, Reply reply, long nowNanos) {
        if (reply.id() != id || theirs == null) {
            return;
        }
        for (Piece piece : inFlight) {
            if (piece.source.helper != from) {
                continue;
            }
            if (!(reply instanceof Data data)) {
                from.onRefusal();
                nextVersion();
                return;
            }
            if (data.position() == piece.position && data.bytes().remaining() == piece.length) {
                data.bytes().duplicate().get(theirs.bytes, piece.offset, piece.length);
                tally.fetchedBytes += piece.length;
                progressNanos = nowNanos;
                latestAnsweredAskNanos = piece.askedNanos;
                inFlight.remove(piece);
                return;
            }
        }
    }

    /** Pieces that follow on each other go into one request, which the helper answers piece by piece. */
    private void ask(List<Piece> pieces, long nowNanos) {
        for (int from = 0; from < pieces.size(); ) {
            Piece first = pieces.get(from);
            int length = 0;
            do {
                Piece piece = pieces.get(from++);
                piece.asks++;
                piece.askedNanos = nowNanos;
                length += piece.length;
            } while (from < pieces.size()
                    && length % Wire.MAX_DATA_BYTES == 0
                    && length < Wire.MAX_FETCH_BYTES
                    && pieces.get(from).source == first.source
                    && pieces.get(from).position == first.position + length);
            Helper.Source source = first.source;
            source.helper.send(
                    new Fetch(id, source.channel, source.pair.helperPid(), first.position, length), nowNanos);
        }
    }

    private void begin(boolean guess) {
        Passage passage =
                new Passage(versions.getFirst().theirs(), versions.getFirst().resumes());
        theirs = passage;
        int[] bounds = ours.runBounds();
        int headBytes = bounds[1];
        int tailBytes = ours.bytes.length - bounds[bounds.length - 2];
        guessing = guess && headBytes + tailBytes <= passage.bytes.length;
        int from = guessing ? headBytes : 0;
        int to = passage.bytes.length - (guessing ? tailBytes : 0);
        for (Passage.Slot slot : passage.slots) {
            Helper.Source source = slot.entry().source;
            if (source != null) {
                int end = slot.offset() + slot.entry().length;
                copyOwn(passage, slot.offset(), Math.min(end, from), 0);
                copyOwn(passage, Math.max(slot.offset(), to), end, ours.bytes.length - passage.bytes.length);
                int start = Math.max(slot.offset(), from);
                want(source, slot.entry().position + start - slot.offset(), start, Math.min(end, to));
            }
        }
    }

    private void copyOwn(Passage passage, int from, int to, int shift) {
        if (from < to) {
            System.arraycopy(ours.bytes, from + shift, passage.bytes, from, to - from);
        }
    }

    private void want(Helper.Source source, long position, int from, int to) {
        for (int at = from; at < to; ) {
            Piece last = unasked.peekLast();
            if (last == null
                    || !last.isInLine(source, position, from)
                    || at - last.offset >= Wire.MAX_DATA_BYTES
                    || at - last.offset - last.length > MAX_BRIDGED_BYTES) {
                last = new Piece(source, position + at - from, at);
                unasked.addLast(last);
            }
            last.length = Math.min(Wire.MAX_DATA_BYTES, to - last.offset);
            at = last.offset + last.length;
        }
    }

    private void check() {
        Passage passage = theirs;
        if (passage != null && passage.slots.stream().allMatch(slot -> isAsListed(passage, slot))) {
            over = true;
        } else if (guessing) {
            begin(false);
        } else {
            nextVersion();
        }
    }

    private static boolean isAsListed(Passage passage, Passage.Slot slot) {
        return (int) Chunk.hashOf(passage.bytes, slot.offset(), slot.entry().length) == slot.entry().hash;
    }

    private void nextVersion() {
        unasked.clear();
        inFlight.clear();
        versions.removeFirst();
        if (versions.isEmpty()) {
            theirs = null;
            over = true;
        } else {
            begin(verdict.damage() == Ballot.Damage.HOLES);
        }
    }
}
