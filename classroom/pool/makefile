CFLAGS = -Wall -g

myheap: mallok.o mallok_test.o
	$(CC) $(CFLAGS) $(LDFLAGS) mallok.o mallok_test.o -o myheap

mallok.o mallok_test.o: mallok.h

clean:
	rm -f myheap mallok.o mallok_test.o

.PHONY: clean
