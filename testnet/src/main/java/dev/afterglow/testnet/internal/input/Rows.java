package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Splits a file into rows of cleaned cells, one row at a time. */
final class Rows {
    @FunctionalInterface
    interface Visitor {
        void visit(long line, List<String> cells);
    }

    private Rows() {}

    /** Visits each row that is not blank, from this character on, which starts this line. */
    static void forEach(TextFile file, int offset, int firstLine, CSVFormat format, Visitor visitor) {
        long line = firstLine;
        try (RowLimit reader = new RowLimit(file.reader(), offset);
                CSVParser parser = format.parse(reader)) {
            for (Iterator<CSVRecord> records = parser.iterator(); records.hasNext(); ) {
                List<String> cells = new ArrayList<>();
                boolean blank = true;
                for (String raw : records.next().values()) {
                    String cell = Cells.clean(raw);
                    blank &= cell.isEmpty();
                    cells.add(cell);
                }
                if (!blank) visitor.visit(line, cells);
                line = firstLine + parser.getCurrentLineNumber();
                reader.startRow();
            }
        } catch (RowTooLongException e) {
            throw InputException.at(
                    file.path(),
                    line,
                    "the row is longer than the limit of " + Limits.ROW_CHARS
                            + " characters, or a quote is not closed");
        } catch (IOException | UncheckedIOException e) {
            throw InputException.at(file.path(), line, "a quote is not closed, or text follows the closing quote");
        }
    }

    private static final class RowTooLongException extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Stops the parser from gathering a whole file into one row. */
    private static final class RowLimit extends FilterReader {
        private int readInRow;

        RowLimit(Reader reader, int offset) throws IOException {
            super(reader);
            if (reader.skip(offset) != offset) throw new AssertionError("the header lies outside the file");
        }

        void startRow() {
            readInRow = 0;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            if (readInRow > Limits.ROW_CHARS) throw new RowTooLongException();
            int read = super.read(buffer, offset, length);
            readInRow += Math.max(0, read);
            return read;
        }
    }
}
