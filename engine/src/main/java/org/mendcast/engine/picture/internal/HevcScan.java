package org.mendcast.engine.picture.internal;

import java.util.Arrays;
import java.util.List;
import org.mendcast.engine.es.internal.BitstreamException;

/** The order in which the coding tree blocks of a picture are coded: tile by tile (ITU-T H.265, 6.5.1). */
final class HevcScan {
    private final int[] columnEdges;
    private final int[] rowEdges;

    HevcScan(HevcSps sps, HevcPps pps) {
        HevcPps.Tiles tiles = pps.tiles() != null ? pps.tiles() : new HevcPps.Tiles(1, 1, List.of(), List.of());
        columnEdges = edges(sps.columns(), tiles.columns(), tiles.widths());
        rowEdges = edges(sps.rows(), tiles.rows(), tiles.heights());
    }

    /** A block, with the first column and row of its tile. */
    record Block(int column, int row, int tileColumn, int tileRow) {}

    /** The place in the order of the block with this slice_segment_address. */
    int indexOf(int address) {
        int columns = columnEdges[columnEdges.length - 1];
        int x = part(columnEdges, address % columns);
        int y = part(rowEdges, address / columns);
        int height = rowEdges[y + 1] - rowEdges[y];
        int within = (address / columns - rowEdges[y]) * (columnEdges[x + 1] - columnEdges[x]);
        return rowEdges[y] * columns + columnEdges[x] * height + within + address % columns - columnEdges[x];
    }

    Block at(int index) {
        int columns = columnEdges[columnEdges.length - 1];
        int y = part(rowEdges, index / columns);
        int height = rowEdges[y + 1] - rowEdges[y];
        int inRow = index - rowEdges[y] * columns;
        int x = part(columnEdges, inRow / height);
        int inTile = inRow - columnEdges[x] * height;
        int width = columnEdges[x + 1] - columnEdges[x];
        return new Block(columnEdges[x] + inTile % width, rowEdges[y] + inTile / width, columnEdges[x], rowEdges[y]);
    }

    private static int part(int[] edges, int position) {
        int found = Arrays.binarySearch(edges, position);
        return found >= 0 ? found : -found - 2;
    }

    private static int[] edges(int total, int parts, List<Integer> sizes) {
        int[] edges = new int[parts + 1];
        for (int i = 1; i <= parts; i++) {
            edges[i] = i <= sizes.size() ? edges[i - 1] + sizes.get(i - 1) : i * total / parts;
            BitstreamException.require(edges[i] > edges[i - 1], "tile size");
        }
        return edges;
    }
}
