# How the values of variables become words of the shell and names of files. common.mk includes this.
# A name that begins with vh_ is the fragments' own, and so keeps clear of a user's variables.

vh_blank := $() $()
vh_tab := $()	$()
vh_hash := \#

# ---- Words ----------------------------------------------------------------------------------------------------------

# $(call vh_trimmed,TEXT): without the blanks that Make leaves before a comment. ¶ marks the end of the text.
vh_ends_blank = $(findstring $(vh_blank)¶,$(subst $(vh_tab),$(vh_blank),$(1))¶)
vh_shorter = $(subst ¶,,$(subst $(vh_blank)¶,,$(subst $(vh_tab)¶,,$(1)¶)))
vh_trimmed = $(if $(vh_ends_blank),$(call vh_trimmed,$(vh_shorter)),$(1))

# $(call quoted,TEXT): one word of the shell.
quoted = '$(subst ','\'',$(call vh_trimmed,$(1)))'

# $(call option,NAME,VALUE): nothing if the value is empty.
option = $(if $(strip $(2)),$(1) $(call quoted,$(2)))

# $(call script,NAME): one of the fragments' own scripts.
script = $(call quoted,$(VISCOHEAT_HOME)/pipelines/scripts/$(1))

# ---- Files ----------------------------------------------------------------------------------------------------------

# $(call vh_named,VARIABLE): the one file that it names. That may begin with ~/, and a blank may have a backslash before it.
vh_from_home = $(if $(filter ~/%,$(firstword $(1))),$(subst ¶~,$(HOME),¶$(1)),$(1))
vh_named = $(subst \$(vh_blank),$(vh_blank),$(call vh_trimmed,$(call vh_from_home,$($(1)))))

# $(call vh_argument,VARIABLE[,OPTION]): that file, for a command.
vh_argument = $(call option,$(2),$(call vh_named,$(1)))

# $(call vh_refuse,VARIABLE,MARKS): stops if the file's name has one of these characters.
vh_refuse = $(foreach mark,$(2),$(if $(findstring $(mark),$(call vh_named,$(1))),\
  $(error Make cannot take the $(mark) in $(1) = $(call vh_named,$(1)). Choose another name, or make a link to it)))

# $(call vh_input,VARIABLE): that file, for the inputs of a step.
vh_escaped = $(subst $(vh_blank),\$(vh_blank),$(vh_named))
vh_input = $(call vh_refuse,$(1),: ; = | \ * ? [ $$ $(vh_hash))$(vh_escaped)

# $(call vh_listed,INPUTS): such files as words of the shell, all in one argument.
vh_listed = $(call quoted,$(subst ",\",$(subst ',\',$(1))))
