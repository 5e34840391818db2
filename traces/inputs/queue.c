/* A priority queue, as something for a compiler to work on. */
struct queue {
    int keys[64];
    unsigned count;
};

void queue_add(struct queue *queue, int key);

void queue_add(struct queue *queue, int key)
{
    unsigned slot = queue->count++;
    for (; slot > 0 && queue->keys[(slot - 1) / 2] < key; slot = (slot - 1) / 2)
        queue->keys[slot] = queue->keys[(slot - 1) / 2];
    queue->keys[slot] = key;
}
