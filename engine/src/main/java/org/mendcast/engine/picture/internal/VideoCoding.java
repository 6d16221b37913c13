package org.mendcast.engine.picture.internal;

import java.util.function.Supplier;
import org.mendcast.engine.es.internal.Codec;

/**
 * Where the readers and the writer of a coding come from.
 *
 * @param errorsGrow it predicts within a picture, so that a wrong reference spoils more with every step
 */
public record VideoCoding<H extends SliceHeader<H>>(
        Supplier<FrameReader<H>> readers, Supplier<FrameWriter<H>> writers, boolean errorsGrow) {
    public static VideoCoding<?> of(Codec codec) {
        return switch (codec) {
            case H264 -> new VideoCoding<H264SliceHeader>(H264Reader::new, H264Writer::new, true);
            case HEVC -> new VideoCoding<HevcSliceHeader>(HevcReader::new, HevcWriter::new, true);
            default -> new VideoCoding<Mpeg2SliceHeader>(Mpeg2Reader::new, Mpeg2Writer::new, false);
        };
    }
}
