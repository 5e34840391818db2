-- Fills, indexes, joins and prunes a table of loans. Bind the row count with .parameter set @rows N.
CREATE TABLE loans(id INTEGER PRIMARY KEY, reader TEXT, title TEXT, days INTEGER);
WITH RECURSIVE counter(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < coalesce(@rows, 1500))
INSERT INTO loans
SELECT n, 'reader ' || (n * 31 % 97), printf('%.*c', 5 + n * 7 % 60, 'x') || (n % 211), n * 13 % 45
FROM counter;
CREATE INDEX by_reader ON loans(reader, days);
SELECT reader, count(*), length(group_concat(title)) FROM loans GROUP BY reader ORDER BY 3 DESC, 1 LIMIT 3;
SELECT count(*) FROM loans a JOIN loans b ON b.id = a.id + 1 WHERE upper(a.title) < upper(b.title);
UPDATE loans SET title = replace(title, 'xx', 'y') WHERE days > 20;
DELETE FROM loans WHERE days % 3 = 0;
SELECT count(DISTINCT title), sum(days) FROM loans;
