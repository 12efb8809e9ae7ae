#include "ui/review/oqc-review-view.h"

#include "app/oqc-i18n.h"
#include "ui/engineer/oqc-engineer-dialog.h"
#include "ui/oqc-widgets.h"

#define CATCH_UP_MS 300

struct _OqcReviewView
{
  GtkBox parent_instance;
  const OqcScreen *screen;
  gpointer state;
  char *db_path;
  GPtrArray *queries; /* the screen's own comes first */
  gboolean is_polling;
  guint catch_up_timer;

  GtkWidget *back_button;
  GtkLabel *title;
  GtkLabel *subtitle;
  GtkSpinner *spinner;
  GtkBox *tools;
  GtkBox *filters;
  GtkWidget *message_pane;
  GtkImage *message_icon;
  GtkLabel *message;
  GtkBox *body;
};

G_DEFINE_FINAL_TYPE (OqcReviewView, oqc_review_view, GTK_TYPE_BOX)

typedef struct
{
  OqcReviewView *view;
  void (*on_answer) (OqcReviewView *view, gpointer answer);
} Listener;

static void
set_body_visible (OqcReviewView *self, gboolean visible)
{
  gtk_widget_set_visible (GTK_WIDGET (self->body), visible);
  gtk_widget_set_sensitive (GTK_WIDGET (self->tools), visible || self->screen->icon != NULL);
}

/* Returns: (element-type guint): which child to take at each step from the view to @widget. */
static GArray *
trace_path (OqcReviewView *self, GtkWidget *widget)
{
  GArray *path = g_array_new (FALSE, FALSE, sizeof (guint));

  for (; widget != NULL && widget != GTK_WIDGET (self); widget = gtk_widget_get_parent (widget))
    {
      guint index = oqc_widget_get_index (widget);

      g_array_prepend_val (path, index);
    }
  return path;
}

/* Without scrolling, as it has no place yet. */
static void
focus_along (OqcReviewView *self, const GArray *path)
{
  GtkWidget *widget = GTK_WIDGET (self);

  for (guint step = 0; widget != NULL && step < path->len; step++)
    widget = oqc_widget_get_child (widget, g_array_index (path, guint, step));
  if (widget == NULL)
    return;

  GtkWidget *viewport = gtk_widget_get_ancestor (widget, GTK_TYPE_VIEWPORT);

  if (viewport != NULL)
    gtk_viewport_set_scroll_to_focus (GTK_VIEWPORT (viewport), FALSE);
  gtk_widget_grab_focus (widget);
  if (viewport != NULL)
    gtk_viewport_set_scroll_to_focus (GTK_VIEWPORT (viewport), TRUE);
}

static void
show_answer (OqcReviewView *self, gpointer answer)
{
  g_autoptr (GArray) path =
      trace_path (self, self->is_polling ? oqc_widget_get_focus_within (self) : NULL);

  if (!gtk_widget_get_visible (GTK_WIDGET (self->body)))
    oqc_review_view_tell (self, NULL, FALSE);
  self->screen->show (self, self->state, answer);
  set_body_visible (self, TRUE);
  if (path->len > 0 && oqc_widget_get_focus_within (self) == NULL)
    focus_along (self, path);
}

static void
on_query_changed (OqcQuery *query, Listener *listener)
{
  OqcReviewView *self = listener->view;
  gboolean busy = FALSE;

  for (guint i = self->is_polling ? 1 : 0; i < self->queries->len; i++)
    busy |= oqc_query_is_busy (self->queries->pdata[i]);
  gtk_spinner_set_spinning (self->spinner, busy);
  gtk_widget_set_visible (GTK_WIDGET (self->spinner), busy);
  if (oqc_query_is_busy (query))
    return;
  if (oqc_query_get_answer (query) != NULL)
    {
      listener->on_answer (self, oqc_query_get_answer (query));
      return;
    }
  if (query == self->queries->pdata[0])
    set_body_visible (self, FALSE);
  oqc_review_view_tell (self, oqc_query_get_problem (query), TRUE);
}

OqcQuery *
oqc_review_view_add_query (OqcReviewView *self, const OqcQueryKind *kind,
                           void (*on_answer) (OqcReviewView *view, gpointer answer))
{
  OqcQuery *query = oqc_query_new (self->db_path, kind);
  Listener *listener = g_new (Listener, 1);

  *listener = (Listener){ self, on_answer };
  g_object_set_data_full (G_OBJECT (query), "listener", listener, g_free);
  g_signal_connect (query, "changed", G_CALLBACK (on_query_changed), listener);
  g_ptr_array_add (self->queries, query);
  return query;
}

/* A query that is still running outlives the view. */
static void
drop_query (gpointer query)
{
  g_signal_handlers_disconnect_by_data (query, g_object_get_data (query, "listener"));
  g_object_unref (query);
}

OqcReviewView *
oqc_review_view_new (const OqcScreen *screen, const char *db_path)
{
  OqcReviewView *self = g_object_new (OQC_TYPE_REVIEW_VIEW, NULL);

  self->screen = screen;
  self->state = g_malloc0 (screen->state_size);
  self->db_path = g_strdup (db_path);
  oqc_review_view_add_query (self, screen->query, show_answer);
  oqc_review_view_set_title (self, _ (screen->title), NULL);
  gtk_widget_set_visible (self->back_button, screen->icon == NULL);
  screen->build (self, self->state);
  gtk_widget_set_visible (GTK_WIDGET (self->filters),
                          gtk_widget_get_first_child (GTK_WIDGET (self->filters)) != NULL);
  return self;
}

void
oqc_review_view_ask (OqcReviewView *self, const char *const *arguments, gboolean is_new_subject)
{
  if (is_new_subject)
    {
      set_body_visible (self, FALSE);
      oqc_review_view_set_title (self, _ (self->screen->title), NULL);
      oqc_review_view_tell (self, NULL, FALSE);
    }
  self->is_polling = FALSE;
  oqc_query_run (self->queries->pdata[0], arguments);
}

void
oqc_review_view_poll (OqcReviewView *self, const char *const *arguments)
{
  if (oqc_query_is_busy (self->queries->pdata[0]))
    return;
  self->is_polling = TRUE;
  oqc_query_run (self->queries->pdata[0], arguments);
}

void
oqc_review_view_refresh (OqcReviewView *self)
{
  oqc_review_view_ask (self, NULL, FALSE);
}

static gboolean
try_catching_up (gpointer data)
{
  OqcReviewView *self = data;
  GtkWidget *focus = oqc_widget_get_focus_within (self);

  /* A menu that is open would go with the old answer. */
  if (oqc_query_is_busy (self->queries->pdata[0])
      || (focus != NULL && gtk_widget_get_ancestor (focus, GTK_TYPE_POPOVER) != NULL))
    return G_SOURCE_CONTINUE;
  self->catch_up_timer = 0;
  oqc_review_view_poll (self, NULL);
  return G_SOURCE_REMOVE;
}

void
oqc_review_view_catch_up (OqcReviewView *self)
{
  if (self->catch_up_timer == 0 && gtk_widget_get_mapped (GTK_WIDGET (self)))
    self->catch_up_timer = g_timeout_add (CATCH_UP_MS, try_catching_up, self);
}

void
oqc_review_view_pin (OqcReviewView *self, const char *id)
{
  oqc_query_set_subject (self->queries->pdata[0], id);
}

gpointer
oqc_review_view_get_state (OqcReviewView *self)
{
  return self->state;
}

GtkBox *
oqc_review_view_get_body (OqcReviewView *self)
{
  return self->body;
}

GtkBox *
oqc_review_view_get_tools (OqcReviewView *self)
{
  return self->tools;
}

GtkBox *
oqc_review_view_get_filters (OqcReviewView *self)
{
  return self->filters;
}

void
oqc_review_view_set_title (OqcReviewView *self, const char *title, const char *subtitle)
{
  oqc_label_set_plain (self->title, title);
  oqc_label_set_or_hide (self->subtitle, subtitle);
}

void
oqc_review_view_tell (OqcReviewView *self, const char *text, gboolean is_trouble)
{
  oqc_label_set_or_hide (self->message, text);
  gtk_widget_set_visible (self->message_pane, text != NULL);
  oqc_widget_set_style (self->message_pane, "note", is_trouble ? "wary" : "noted");
  oqc_image_set_icon (self->message_icon,
                      is_trouble ? "oqc-trouble-symbolic" : "oqc-pass-symbolic");
}

static void
on_signed (gpointer self)
{
  oqc_review_view_refresh (self);
}

void
oqc_review_view_sign (OqcReviewView *self, const OqcEngineerAction *action)
{
  oqc_engineer_dialog_present (oqc_widget_get_window (self), self->db_path, action, on_signed,
                               self);
}

static void
oqc_review_view_map (GtkWidget *widget)
{
  OqcReviewView *self = OQC_REVIEW_VIEW (widget);

  GTK_WIDGET_CLASS (oqc_review_view_parent_class)->map (widget);
  if (!oqc_query_is_busy (self->queries->pdata[0]))
    oqc_review_view_refresh (self);
}

static void
oqc_review_view_dispose (GObject *object)
{
  g_clear_handle_id (&OQC_REVIEW_VIEW (object)->catch_up_timer, g_source_remove);
  g_ptr_array_set_size (OQC_REVIEW_VIEW (object)->queries, 0);
  G_OBJECT_CLASS (oqc_review_view_parent_class)->dispose (object);
}

static void
oqc_review_view_finalize (GObject *object)
{
  OqcReviewView *self = OQC_REVIEW_VIEW (object);

  g_ptr_array_unref (self->queries);
  g_free (self->state);
  g_free (self->db_path);
  G_OBJECT_CLASS (oqc_review_view_parent_class)->finalize (object);
}

static void
oqc_review_view_class_init (OqcReviewViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oqc_review_view_dispose;
  G_OBJECT_CLASS (klass)->finalize = oqc_review_view_finalize;
  widget_class->map = oqc_review_view_map;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/review/oqc-review-view.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, back_button);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, title);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, subtitle);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, spinner);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, tools);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, filters);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, message_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, message_icon);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, message);
  gtk_widget_class_bind_template_child (widget_class, OqcReviewView, body);
}

static void
oqc_review_view_init (OqcReviewView *self)
{
  self->queries = g_ptr_array_new_with_free_func (drop_query);
  gtk_widget_init_template (GTK_WIDGET (self));
}
