package org.mendcast.engine.frames;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.frames.Message.Reply;

/**
 * Takes one window from listings over the vote to the fetched bytes. A window without holes is shown to one helper
 * only, and to the others if that one disagrees.
 */
final class Examination {
    private static final int MAX_VOTERS = 3;

    /** How long slower helpers may still vote once the holes could be filled. */
    private static final long LONGEST_PATIENCE_NANOS = 150_000_000;

    final Window window;
    private final long deadlineNanos;
    private final Tally tally;
    private final Overflows overflows;
    private final ArrayDeque<Helper.Source> unasked;
    private final List<Inquiry> inquiries = new ArrayList<>();
    private final List<Vote> votes = new ArrayList<>();
    private final ArrayDeque<Download> downloads = new ArrayDeque<>();
    private @Nullable Ballot ballot;
    private long decideNanos;
    private boolean decided;

    private record Vote(Helper helper, Alignment alignment) {}

    /** @param sources best first */
    Examination(Window window, List<Helper.Source> sources, long deadlineNanos, Tally tally, Overflows overflows) {
        this.window = window;
        this.deadlineNanos = deadlineNanos;
        this.tally = tally;
        this.overflows = overflows;
        this.unasked = new ArrayDeque<>(sources.subList(0, Math.min(MAX_VOTERS, sources.size())));
        this.decideNanos = deadlineNanos;
    }

    void advance(long nowNanos) {
        if (nowNanos - deadlineNanos > 0) {
            if (!decided) {
                inquiries.forEach(Inquiry::fail);
            }
            decided = true;
            downloads.removeIf(download -> !download.isOver());
            return;
        }
        if (!decided) {
            gatherVotes(nowNanos);
        }
        downloads.forEach(download -> download.advance(nowNanos));
    }

    void onReply(Helper from, Reply reply, long nowNanos) {
        if (decided) {
            downloads.forEach(download -> download.onReply(from, reply, nowNanos));
        } else {
            inquiries.forEach(inquiry -> inquiry.onReply(from, reply, nowNanos));
        }
    }

    /** The downloads that are over, in the order of the stream, up to the first that is not. */
    List<Download> takeFinished(boolean allOrNone) {
        List<Download> finished = new ArrayList<>();
        if (!allOrNone || downloads.stream().allMatch(Download::isOver)) {
            while (!downloads.isEmpty() && downloads.getFirst().isOver()) {
                finished.add(downloads.removeFirst());
            }
        }
        return finished;
    }

    boolean isOver() {
        return decided && downloads.isEmpty();
    }

    private void gatherVotes(long nowNanos) {
        boolean news = false;
        for (Inquiry inquiry : inquiries) {
            List<Entry> listed = inquiry.takeEntries();
            if (listed != null) {
                vote(inquiry.source, new Alignment(window.entries, listed));
                news = true;
            }
        }
        if (news) {
            ballot = count();
        }
        boolean wantsAll = window.holes > 0 || (ballot != null && ballot.doubtsOwnBytes());
        while (!unasked.isEmpty() && (wantsAll || inquiries.isEmpty())) {
            inquiries.add(new Inquiry(unasked.removeFirst(), window, deadlineNanos, overflows, nowNanos));
        }
        inquiries.forEach(inquiry -> inquiry.advance(nowNanos));
        if (news && ballot != null && ballot.fillsEveryHole() && decideNanos == deadlineNanos) {
            long leftNanos = deadlineNanos - nowNanos;
            decideNanos =
                    nowNanos + (window.holes > 0 ? Math.min(LONGEST_PATIENCE_NANOS, leftNanos / 4) : leftNanos / 2);
        }
        if (nowNanos - decideNanos >= 0 || inquiries.stream().allMatch(Inquiry::isOver)) {
            decide(nowNanos);
        }
    }

    private void vote(Helper.Source source, Alignment alignment) {
        if (alignment.differs()) {
            source.helper.onDifference(source, window);
            source.onUseless();
        } else if (alignment.sharesPayload()) {
            source.onUseful();
            votes.add(new Vote(source.helper, alignment));
        } else {
            source.onUseless();
        }
    }

    private Ballot count() {
        return new Ballot(
                window,
                votes.stream()
                        .filter(vote -> !vote.helper().differsNear(window))
                        .map(Vote::alignment)
                        .toList());
    }

    private void decide(long nowNanos) {
        decided = true;
        // Another stream may have shown a difference since the last count.
        for (Ballot.Verdict verdict : count().verdicts()) {
            downloads.add(new Download(window, verdict, votes.get(0).helper().nextId(), tally, nowNanos));
        }
    }
}
