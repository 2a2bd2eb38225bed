-- Sums a table into weighted cells 0.01 degrees wide, for roundel to draw:
--     duckdb < duckdb_cells.sql
--     roundel render cells.parquet --value value --count count -o map.png
COPY (
    SELECT
        sum(abs(value) * lon) / sum(abs(value)) AS lon,
        sum(abs(value) * lat) / sum(abs(value)) AS lat,
        sum(value)::DOUBLE AS value,
        count(*) AS count
    FROM 'points.parquet'
    WHERE value <> 0 AND isfinite(value) AND isfinite(lon) AND isfinite(lat)
    GROUP BY floor(lon / 0.01), floor(lat / 0.01), value < 0
) TO 'cells.parquet';
