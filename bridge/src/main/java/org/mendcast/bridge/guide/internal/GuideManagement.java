package org.mendcast.bridge.guide.internal;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.LineupEntry;

/** Where each channel's guide and logo come from. The records are the API's documents, which openapi.json describes. */
public interface GuideManagement {
    /** One XMLTV source. Its position counts from 1. */
    record SourceView(
            int position,
            String name,
            int shiftMinutes,
            String zone,
            @Nullable Instant readAt,
            @Nullable Instant until,
            int matchedChannels,
            int flaws,
            String firstFlaw,
            String problem) {}

    /** A channel of the source at this position. */
    record Candidate(int source, String xmltvId, String name, int programmes) {}

    /** The id is empty if nothing matched. */
    record Match(int source, String xmltvId, String reason, String explanation) {}

    record ChannelView(
            String id,
            String number,
            String name,
            String from,
            @Nullable Instant until,
            @Nullable Match match,
            List<Candidate> candidates,
            String chosenId,
            int shiftMinutes,
            String logo,
            String logoFrom) {}

    record ProgrammeView(String title, Instant start, Instant stop) {}

    List<SourceView> sources();

    ChannelView channel(LineupEntry entry, String baseUrl);

    List<ProgrammeView> programmes(LineupEntry entry, Instant from, Instant until);

    /** The sources' channels whose id or name holds this text, in any letter case. */
    List<Candidate> search(String text, int most);

    /** Brings the numbers in the guide's settings up to date now, which is otherwise done within seconds. */
    void followRenumbering();

    /** @throws org.mendcast.bridge.problem.Refusal if it is no picture, is too large, or cannot be saved */
    void uploadLogo(LineupEntry entry, byte[] picture);

    void removeLogo(LineupEntry entry);
}
