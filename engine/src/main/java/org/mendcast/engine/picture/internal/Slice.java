package org.mendcast.engine.picture.internal;

import org.mendcast.engine.es.internal.CodeUnit;

/** A slice that was received whole, and the blocks that it covers. */
record Slice<H extends SliceHeader<H>>(H header, CodeUnit unit, int endBlock) {
    int firstBlock() {
        return header.firstBlock();
    }
}
