/* Circular lists whose links are fields of their elements. */
#ifndef SERVER_BASE_LIST_H
#define SERVER_BASE_LIST_H

#include <stdbool.h>
#include <stddef.h>

/* A list's head, or an element's link. */
typedef struct list_node {
    struct list_node *previous, *next;
} list_node;

#define CONTAINER_OF(pointer, type, field) ((type *)(void *)((char *)(pointer)-offsetof(type, field)))

/* Visits each link. The body may remove the one that it is given, and no other. */
#define LIST_EACH(link, head)                                                                                \
    for (list_node * (link) = (head)->next, *link##_next = (link)->next; (link) != (head);                   \
         (link) = link##_next, link##_next = (link)->next)

static inline void list_init(list_node *list) {
    list->previous = list;
    list->next = list;
}

/* Of an element: it is in no list. */
static inline bool list_empty(const list_node *list) {
    return list->next == list;
}

/* Harmless for an element that is in no list. */
static inline void list_remove(list_node *element) {
    element->previous->next = element->next;
    element->next->previous = element->previous;
    list_init(element);
}

/* Before the head is at the end. */
static inline void list_insert_before(list_node *place, list_node *element) {
    element->previous = place->previous;
    element->next = place;
    place->previous->next = element;
    place->previous = element;
}

static inline void list_append(list_node *head, list_node *element) {
    list_insert_before(head, element);
}

/* The first element, removed; NULL for an empty list. */
static inline list_node *list_pop(list_node *head) {
    list_node *first = head->next;
    if (first == head)
        return NULL;
    head->next = first->next;
    first->next->previous = head;
    list_init(first);
    return first;
}

#endif
