package org.mendcast.engine.si;

import java.util.List;

/**
 * What ATSC's content_advisory_descriptor (A/65, 6.9.3) says of an event.
 *
 * @param rating empty if it gives none
 * @param category what the scale implies, since only films have an MPAA rating; or empty
 */
record ContentAdvisory(String rating, String category) {
    static final int TAG = 0x87;
    static final ContentAdvisory NONE = new ContentAdvisory("", "");

    private record Scale(int region, int dimension, String category, List<String> ratings) {}

    /**
     * CEA-766 fixes the rating region tables of the United States (1) and Canada (2), so stations need not send them.
     */
    private static final List<Scale> SCALES = List.of(
            new Scale(1, 0, "", List.of("", "", "TV-G", "TV-PG", "TV-14", "TV-MA")),
            new Scale(1, 5, "Children", List.of("", "TV-Y", "TV-Y7")),
            new Scale(1, 7, "Movie", List.of("", "", "G", "PG", "PG-13", "R", "NC-17", "X")),
            new Scale(2, 0, "", List.of("", "C", "C8", "G", "PG", "14+", "18+")),
            new Scale(2, 1, "", List.of("", "G", "8+", "13+", "16+", "18+")));

    /**
     * The first rating on a known scale, or else the station's own words, which vary too much for a server's filter.
     */
    static ContentAdvisory parse(FieldReader in) {
        String rating = "";
        String category = "";
        String words = "";
        for (int regions = in.u8() & 0x3F; regions > 0 && in.has(3); regions--) {
            int region = in.u8();
            for (int dimensions = in.u8(); dimensions > 0 && in.has(2); dimensions--) {
                int dimension = in.u8();
                int value = in.u8() & 0x0F;
                for (Scale scale : SCALES) {
                    if (scale.region == region
                            && scale.dimension == dimension
                            && value < scale.ratings.size()
                            && !scale.ratings.get(value).isEmpty()) {
                        rating = rating.isEmpty() ? scale.ratings.get(value) : rating;
                        category = category.isEmpty() ? scale.category : category;
                    }
                }
            }
            List<AtscText> description = AtscText.parse(in.slice(in.u8()));
            if (words.isEmpty() && !description.isEmpty()) {
                words = TextCleaner.oneLine(description.get(0).text());
            }
        }
        return new ContentAdvisory(rating.isEmpty() ? words : rating, category);
    }
}
