package org.mendcast.engine.frames;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.mendcast.engine.es.internal.Filler;
import org.mendcast.engine.es.internal.Timestamps;
import org.mendcast.engine.frames.Message.Data;
import org.mendcast.engine.frames.Message.Fetch;
import org.mendcast.engine.frames.Message.Line;
import org.mendcast.engine.frames.Message.Listing;
import org.mendcast.engine.frames.Message.Query;
import org.mendcast.engine.frames.Message.Refusal;
import org.mendcast.engine.frames.Message.Reply;
import org.mendcast.engine.frames.Message.Survey;
import org.mendcast.engine.frames.Message.Wait;
import org.mendcast.engine.ts.Clock90kHz;

/** The helper's side: lists and hands out what an {@link Intake} received. It keeps nothing between queries. */
final class Responder {
    private static final long LONGEST_SURVEY_TICKS = 3 * Ticks.LONGEST_GAP;

    private final Intake intake;
    private final Overflows overflows;

    Responder(Intake intake, Overflows overflows) {
        this.intake = intake;
        this.overflows = overflows;
    }

    List<Reply> answer(Query query) {
        Track track = intake.track(query.pid());
        List<Reply> replies = track == null
                ? List.of()
                : query instanceof Survey survey ? list(survey, track) : give((Fetch) query, track);
        return replies.isEmpty() ? List.of(new Refusal(query.id())) : replies;
    }

    private static List<Reply> give(Fetch fetch, Track track) {
        byte[] bytes = track.giveAway(fetch.position(), fetch.length());
        List<Reply> replies = new ArrayList<>();
        for (int at = 0; at < bytes.length; at += Wire.MAX_DATA_BYTES) {
            int length = Math.min(Wire.MAX_DATA_BYTES, bytes.length - at);
            replies.add(new Data(fetch.id(), fetch.position() + at, ByteBuffer.wrap(bytes, at, length)));
        }
        return replies;
    }

    private List<Reply> list(Survey survey, Track track) {
        long spanTicks = Clock90kHz.between(survey.fromTicks(), survey.toTicks());
        if (spanTicks <= 0 || spanTicks > LONGEST_SURVEY_TICKS) {
            return List.of();
        }
        // From the newest frame back, passing over those from beyond a jump of the clock.
        List<Chunk> chunks = track.chunks();
        int start = chunks.size();
        int end = start;
        for (int i = chunks.size() - 1; i >= 0; i--) {
            Timestamps stamp = chunks.get(i).stamp();
            if (stamp == null) {
                continue;
            }
            long earlyTicks = Clock90kHz.between(stamp.decodeTicks(), survey.toTicks());
            if (earlyTicks <= Ticks.TOLERANCE || earlyTicks > spanTicks + LONGEST_SURVEY_TICKS) {
                if (start < end) {
                    break;
                }
                start = i;
                end = i;
            } else if (end == chunks.size() && !intake.hasEnded()) {
                return List.of(new Wait(survey.id(), (int) (earlyTicks / Clock90kHz.TICKS_PER_MILLI)));
            } else {
                start = i;
                if (!Ticks.isBefore(survey.fromTicks(), stamp.decodeTicks())) {
                    break;
                }
            }
        }
        return start == end
                ? List.of()
                : split(survey, chunks.get(start).position(), lines(survey, chunks.subList(start, end)));
    }

    private static List<Line> lines(Survey survey, List<Chunk> chunks) {
        Set<Integer> known = Set.copyOf(survey.knownFrames());
        List<Line> lines = new ArrayList<>();
        for (int from = 0; from < chunks.size(); ) {
            List<Chunk> frame = chunks.subList(from, FrameDigest.endOfFrame(chunks, from));
            OptionalInt digest = FrameDigest.of(frame);
            long bytes = frame.get(frame.size() - 1).end() - frame.get(0).position();
            if (digest.isPresent() && known.contains(digest.getAsInt()) && bytes <= Wire.MAX_LINE_SPAN_BYTES) {
                lines.add(new Line(
                        null, (int) bytes, 0, digest.getAsInt(), frame.get(0).stamp()));
            } else {
                frame.forEach(chunk -> lines.add(lineOf(chunk)));
            }
            from += frame.size();
        }
        return lines;
    }

    private static Line lineOf(Chunk chunk) {
        int hash = chunk.kind() == Chunk.Kind.FILLER ? Filler.signature(chunk.content()) : (int) chunk.hash();
        return new Line(chunk.kind(), chunk.content().length, chunk.zeros(), hash, chunk.stamp());
    }

    private List<Reply> split(Survey survey, long firstPosition, List<Line> lines) {
        List<List<Line>> parts = new ArrayList<>();
        int room = 0;
        for (Line line : lines) {
            if (Wire.sizeOf(line) > room) {
                parts.add(new ArrayList<>());
                room = Wire.MAX_LINES_BYTES;
            }
            parts.get(parts.size() - 1).add(line);
            room -= Wire.sizeOf(line);
        }
        if (parts.size() > Wire.MAX_PARTS) {
            overflows.count(Overflows.Limit.LISTING);
            return List.of();
        }
        List<Reply> replies = new ArrayList<>();
        long position = firstPosition;
        for (int part = 0; part < parts.size(); part++) {
            if ((survey.partsHeld() >>> part & 1) == 0) {
                replies.add(new Listing(survey.id(), part, parts.size(), position, parts.get(part)));
            }
            position += parts.get(part).stream()
                    .mapToLong(line -> (long) line.length() + line.zeros())
                    .sum();
        }
        return replies;
    }
}
