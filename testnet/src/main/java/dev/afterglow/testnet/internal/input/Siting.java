package dev.afterglow.testnet.internal.input;

import static dev.afterglow.testnet.internal.input.Quantity.LATITUDE;
import static dev.afterglow.testnet.internal.input.Quantity.LONGITUDE;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;

/** The ways in which a validator file says where its validators are. The first that any record uses holds for all. */
enum Siting {
    /** A latitude and a longitude. */
    TWO_COLUMNS,
    /** Both in one value, such as "50.11,8.68". */
    ONE_COLUMN,
    /** The name of a built-in place. */
    NAME,
    /** The file does not say. */
    NONE;

    private static final Column COORDINATES =
            Column.optional("coordinates", "(geo|gps)?coord(s|inates)?|lat(itude)?(lon|lng|long|longitude)|gps");
    /** Files use these headings for coordinates and for names alike. */
    private static final Column LOCATION = Column.optional("location", "loc", "(geo)?location", "geo", "position");

    private static final Column PLACE = Column.optional(
            "place",
            "city(name)?",
            "place",
            "cloudregion",
            "loc",
            "(geo)?location",
            "region",
            "datacent(er|re)|dc|zone");
    private static final Column COUNTRY = Column.optional("country", "countrycode", "country", "countryname");

    /** The columns that this way reads. */
    List<Column> columns() {
        return switch (this) {
            case TWO_COLUMNS -> List.of(LATITUDE.column(), LONGITUDE.column());
            case ONE_COLUMN -> List.of(COORDINATES, LOCATION);
            case NAME -> List.of(PLACE, COUNTRY);
            case NONE -> List.of();
        };
    }

    /** The position that the record gives in numbers, if this way reads any. */
    Optional<Position> position(Fields fields) {
        if (this == TWO_COLUMNS) {
            BigDecimal latitude = fields.number(LATITUDE);
            BigDecimal longitude = fields.number(LONGITUDE);
            if (latitude == null || longitude == null) return Optional.empty();
            return Optional.of(new Position(latitude.doubleValue(), longitude.doubleValue()));
        }
        if (this != ONE_COLUMN) return Optional.empty();
        String pair = fields.text(COORDINATES);
        if (!Cells.isMissing(pair)) return Optional.of(Coordinates.read(pair, fields));
        String location = fields.text(LOCATION);
        return Coordinates.isPair(location) ? Optional.of(Coordinates.read(location, fields)) : Optional.empty();
    }

    /** A latitude without a longitude is a mistake, and must not pass for a file with stakes alone. */
    boolean isHalfGiven(Fields fields) {
        return this == TWO_COLUMNS && columns().stream().anyMatch(column -> !Cells.isMissing(fields.text(column)));
    }

    /** The place that the record names, with its country if it has one, if this way reads any. */
    Optional<String> name(Fields fields) {
        if (this != NAME || Cells.isMissing(fields.text(PLACE))) return Optional.empty();
        String country = fields.text(COUNTRY);
        return Optional.of(fields.text(PLACE) + (Cells.isMissing(country) ? "" : ", " + country));
    }
}
